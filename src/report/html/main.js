// The state of the page: the search, the filters, and the chosen term, which is kept in the address.

const search = /** @type {HTMLInputElement} */ (byId("search"));
/** Unless a filter asks for them, the terms with minor marks alone would crowd out the others. */
const hasMajor = terms.some((_, term) => isMajor(term));
/** @type {Tree} */
let tree;
/** The list of changes, kept with its folds, its position and its focus while a term is shown. */
let changes = { nodes: /** @type {HTMLElement[]} */ ([]), scroll: 0, focus: /** @type {Element | null} */ (null) };

/** Shows a term, or with "#" all changes. Setting the address itself would also scroll the page. @param {string} hash */
function go(hash) {
  history.pushState(null, "", hash);
  show(true);
}

function chosenTerm() {
  return termByKey.get(new URLSearchParams(location.hash.slice(1)).get("term") ?? "");
}

/** Applies the search and the filters. */
function narrow() {
  setQuery(search.value);
  const isSearch = needles.length > 0;
  const tagged = new Set([...tagsByHunk].flatMap(([hunk, tags]) => ([...tags].some((tag) => filters.has(tag)) ? hunk.about ?? [] : [])));
  const wanted = [...terms.keys()].filter((term) => {
    const { marks } = terms[term];
    const isAsked = filters.size ? tagged.has(term) || marks.some((mark) => filters.has(mark)) : isSearch || (hasMajor ? isMajor(term) : marks.length);
    return isAsked && (!isSearch || isFound(term));
  });
  if (isSearch) wanted.sort((a, b) => nameOf(a).length - nameOf(b).length);
  tree = new Tree(wanted, isSearch);
  const total = `${figure(wanted.length)} ${wanted.length === 1 ? "term" : "terms"}`;
  byId("tree-title").textContent = isSearch ? `${total} found` : `Hierarchy of ${total}`;
  byId("page").classList.toggle("searching", isSearch);
  changes = { nodes: drawChanges(), scroll: 0, focus: null };
  show(false);
}

/** @param {boolean} isChosen Whether the address changed, and not only the search or the filters. */
function show(isChosen) {
  const [view, term] = [byId("view"), chosenTerm()];
  const scroller = isStacked() ? document.documentElement : view;
  if (changes.nodes[0]?.isConnected) Object.assign(changes, { scroll: scroller.scrollTop, focus: document.activeElement });
  const hadFocus = view.contains(document.activeElement);
  view.replaceChildren(...(term === undefined ? changes.nodes : drawTerm(term)));
  if (hadFocus) view.focus({ preventScroll: true });
  tree.choose(term);
  const left = changes.focus;
  if (isChosen && term === undefined && left instanceof HTMLElement && view.contains(left)) left.focus({ preventScroll: true });
  // The whole page must not move while someone searches or filters.
  if (isStacked() && !isChosen) return;
  if (term === undefined) scroller.scrollTop = changes.scroll;
  else if (isStacked()) view.scrollIntoView();
  else view.scrollTop = 0;
}

for (const mark of [...MARKS, ...TAGS]) {
  const edits = editsByTag.get(mark.key);
  const total = edits ? totals[mark.key] ?? edits : terms.filter(({ marks }) => marks.includes(mark.key)).length;
  const toggle = () => {
    if (!filters.delete(mark.key)) filters.add(mark.key);
    filter.ariaPressed = `${filters.has(mark.key)}`;
    narrow();
  };
  const filter = button("filter", toggle, badge(mark, `${figure(total)} ${mark.word}`));
  filter.ariaPressed = "false";
  if (total) byId("filters").append(filter);
  byId("legend").append(el("dt", "", badge(mark, mark.word)), el("dd", "", mark.help));
}
GLOSSARY.forEach((help, word) => byId("legend").append(el("dt", "", ...drawWords([["keyword", word]])), el("dd", "", help)));

search.addEventListener("input", narrow);
search.addEventListener("keydown", (event) => {
  if (!tree.rows.length || (event.key !== "Enter" && event.key !== "ArrowDown")) return;
  event.preventDefault();
  if (event.key === "Enter") tree.activate(0);
  else tree.move(0);
});
byId("tree").addEventListener("keydown", (event) => tree.press(event));
byId("theme").addEventListener("click", () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});
history.scrollRestoration = "manual";
addEventListener("hashchange", () => show(true));
addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  link.focus({ preventScroll: true });
  go(link.getAttribute("href") ?? "#");
});
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && chosenTerm() !== undefined && !byId("help").matches(":popover-open")) {
    // In the search box it would also clear the search, and with that the list.
    event.preventDefault();
    go("#");
  }
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.select();
  }
});

byId("verdicts").append(...(sections.length ? sections.map(drawVerdict) : [el("h1", "", document.title)]));
byId("page").hidden = false;
narrow();
if (chosenTerm() !== undefined && isStacked()) byId("view").scrollIntoView();
