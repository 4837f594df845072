// The hierarchy, pruned to the wanted terms and their ancestors.
// A term stands under each of its parents, so rows are made only as branches are opened.

/**
 * @typedef {{term: number, parent: Branch | null, open: boolean, limit: number, children: Branch[] | null}} Branch
 * @typedef {{branch: Branch, level: number, more?: number}} Row With `more`, it stands for the branch's unlisted children.
 */

const FIRST_CHILDREN = 12;
const MORE_CHILDREN = 200;
/** The parent of the terms that have none. */
const TOP = terms.length;

/** @type {number[][]} */
const childrenOf = [...terms, null].map(() => []);
{
  const keys = terms.map((_, term) => `${ownHunks[term].length ? 0 : 1}${nameOf(term).toLowerCase()}`);
  const order = [...terms.keys()].sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : a - b));
  for (const term of order) (terms[term].parents.length ? terms[term].parents : [TOP]).forEach((parent) => childrenOf[parent].push(term));
  // A cycle of equivalent classes has no top, so one of them is put there.
  const placed = reach([TOP], (term) => childrenOf[term]);
  for (let term of order) {
    if (placed.has(term)) continue;
    for (const seen = new Set(); !seen.has(term); term = terms[term].parents[0]) seen.add(term);
    childrenOf[TOP].push(term);
    reach([term], (one) => childrenOf[one].filter((child) => !placed.has(child))).forEach((_, one) => placed.set(one, TOP));
  }
  // The main branches come before stray properties and individuals.
  const sizes = new Map(childrenOf[TOP].map((top) => [top, reach([top], (term) => childrenOf[term]).size]));
  childrenOf[TOP].sort((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
}

/** All that some terms lead to, nearest first, each with the term it was reached from. @param {number[]} start @param {(term: number) => number[]} next */
function reach(start, next) {
  const from = new Map(start.map((term) => [term, term]));
  for (const term of from.keys()) for (const other of next(term)) if (!from.has(other)) from.set(other, term);
  return from;
}

/** On a narrow or low screen the panes stand one below the other, and the whole page scrolls. */
const isStacked = () => getComputedStyle(byId("page")).display !== "grid";

class Tree {
  /** @param {number[]} wanted @param {boolean} isFlat Whether to list the wanted terms alone, in their order. */
  constructor(wanted, isFlat) {
    this.wanted = new Set(wanted);
    this.isFlat = isFlat;
    this.kept = reach(wanted, (term) => terms[term].parents);
    /** @type {Branch} */
    this.top = { term: TOP, parent: null, open: true, limit: isFlat ? MORE_CHILDREN : FIRST_CHILDREN, children: null };
    /** @type {Map<number, Map<string, number>>} */
    this.counts = new Map();
    /** The branches that are listed whatever their parent's limit. @type {Set<Branch>} */
    this.revealed = new Set();
    /** @type {Branch | null} */
    this.chosen = null;
    /** @type {Row[]} */
    this.rows = [];
    this.focus = 0;
    /** Each term's parent on a shortest way from the top. */
    this.from = reach([TOP], (term) => this.below(term));
    const edited = sections.flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.members ?? [hunk]).flatMap(({ about }) => about ?? []));
    const near = wanted.filter((term) => wanted.length < 30 || isMajor(term));
    const first = [...edited.filter((term) => this.wanted.has(term)), ...near].slice(0, 30);
    for (const term of first) if (this.list().length < 24) this.reveal(term);
  }

  /** @param {number} term */
  below(term) {
    if (this.isFlat) return term === TOP ? [...this.wanted] : [];
    return childrenOf[term].filter((child) => this.kept.has(child));
  }

  /** @param {Branch} parent */
  children(parent) {
    return (parent.children ??= this.below(parent.term).map((term) => ({ term, parent, open: false, limit: FIRST_CHILDREN, children: null })));
  }

  /** Opens the shortest way to a term. @param {number} term */
  reveal(term) {
    if (!this.from.has(term)) return null;
    const way = [];
    for (let at = term; at !== TOP; at = this.from.get(at) ?? TOP) way.push(at);
    let branch = this.top;
    for (const step of way.reverse()) {
      branch.open = true;
      branch = this.children(branch).find((child) => child.term === step) ?? branch;
      this.revealed.add(branch);
    }
    return branch;
  }

  /** @param {number | undefined} term */
  choose(term) {
    if (this.chosen?.term !== term) this.chosen = term === undefined ? null : this.reveal(term);
    const at = this.list().findIndex((row) => row.branch === this.chosen && !row.more);
    this.draw(at < 0 ? this.focus : at, byId("tree").contains(document.activeElement));
    if (at >= 0 && !isStacked()) byId("tree").children[at].scrollIntoView({ block: "nearest" });
  }

  list() {
    /** @type {Row[]} */
    const rows = [];
    /** @type {Row[]} */
    const todo = [{ branch: this.top, level: 0 }];
    for (let row; (row = todo.pop()); ) {
      const { branch, level, more } = row;
      if (level) rows.push(row);
      if (more || !branch.open) continue;
      const all = this.children(branch);
      const listed = all.filter((child, at) => at < branch.limit || all.length <= branch.limit + 3 || this.revealed.has(child));
      if (listed.length < all.length) todo.push({ branch, level: level + 1, more: all.length - listed.length });
      listed.reverse().forEach((child) => todo.push({ branch: child, level: level + 1 }));
    }
    return rows;
  }

  /** For each mark, how many wanted terms below a term have it. @param {number} term */
  count(term) {
    let counts = this.counts.get(term);
    if (counts) return counts;
    this.counts.set(term, (counts = new Map()));
    for (const one of reach([term], (above) => this.below(above)).keys()) {
      if (one !== term && this.wanted.has(one)) for (const mark of terms[one].marks) counts.set(mark, (counts.get(mark) ?? 0) + 1);
    }
    return counts;
  }

  /** @param {Row} row @param {number} at */
  drawRow({ branch, level, more }, at) {
    const { term, open } = branch;
    const twist = el("span", "twist");
    const node = el("div", "row", twist);
    Object.assign(node, { role: "treeitem", ariaLevel: `${level}`, tabIndex: at === this.focus ? 0 : -1 });
    node.style.setProperty("--level", `${level - 1}`);
    node.addEventListener("click", (event) => (event.target === twist && !more ? this.toggle(at) : this.activate(at)));
    if (more) {
      node.append(el("span", "name faint", `… ${figure(more)} more`));
      return node;
    }
    node.ariaSelected = `${branch === this.chosen}`;
    const name = Object.assign(el("span", terms[term].marks.length ? "name" : "name faint", ...marked(nameOf(term), term)), { title: terms[term].id });
    const text = el("span", "text", name, ...(this.isFlat && terms[term].label !== null ? [el("span", "faint", terms[term].id)] : []), ...badges(term));
    const only = terms[term].only[terms[term].parents.indexOf(branch.parent?.term ?? TOP)];
    if (only && !terms[term].marks.some((mark) => mark === "added" || mark === "removed")) {
      node.classList.add(only);
      name.after(el("small", "tie", only === "old" ? "was here" : "now here"));
    }
    node.append(text);
    if (!this.children(branch).length) return node;
    node.ariaExpanded = `${open}`;
    twist.append(open ? "▾" : "▸");
    const counts = open ? new Map() : this.count(term);
    const below = MARKS.filter(({ key, isMinor }) => counts.has(key) && (!isMinor || filters.has(key))).map(({ key, word }) => `${figure(counts.get(key))} ${word}`);
    if (below.length) text.append(el("span", "count", `below: ${below.join(", ")}`));
    return node;
  }

  /** @param {number} focus @param {boolean} takeFocus */
  draw(focus, takeFocus) {
    this.rows = this.list();
    this.focus = Math.max(0, Math.min(focus, this.rows.length - 1));
    byId("tree").replaceChildren(...this.rows.map((row, at) => this.drawRow(row, at)));
    if (takeFocus) this.move(this.focus);
  }

  /** @param {number} to */
  move(to) {
    const nodes = /** @type {HTMLCollectionOf<HTMLElement>} */ (byId("tree").children);
    if (!nodes[to]) return;
    nodes[this.focus].tabIndex = -1;
    nodes[(this.focus = to)].tabIndex = 0;
    nodes[to].focus();
  }

  /** @param {number} at */
  toggle(at) {
    this.rows[at].branch.open = !this.rows[at].branch.open;
    this.draw(at, true);
  }

  /** @param {number} at */
  activate(at) {
    const { branch, more } = this.rows[at];
    if (more) {
      branch.limit += MORE_CHILDREN;
    } else {
      this.chosen = branch;
      go(linkTo(branch.term));
    }
    this.draw(at, true);
  }

  /** The keys of a tree view, as WAI-ARIA gives them. @param {KeyboardEvent} event */
  press(event) {
    const at = this.focus;
    const { branch, level, more } = this.rows[at];
    const canOpen = !more && this.children(branch).length > 0;
    const parent = () => this.rows.findLastIndex((row, before) => before < at && row.level < level);
    /** @type {Record<string, () => unknown>} */
    const actions = {
      ArrowDown: () => this.move(at + 1),
      ArrowUp: () => this.move(at - 1),
      Home: () => this.move(0),
      End: () => this.move(this.rows.length - 1),
      ArrowRight: () => canOpen && (branch.open ? this.move(at + 1) : this.toggle(at)),
      ArrowLeft: () => (canOpen && branch.open ? this.toggle(at) : this.move(parent())),
      Enter: () => this.activate(at),
      " ": () => this.activate(at),
    };
    if (!(event.key in actions) || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    actions[event.key]();
  }
}
