// The state of the page: the search, the filters, and the chosen term, which is kept in the address.

const search = /** @type {HTMLInputElement} */ (byId("search"));
const haystacks = terms.map(({ label, id, iri }) => `${label ?? ""}\n${id}\n${iri.split(/[/#]/).pop()}`.toLowerCase());
/** The marks to show; with none, all. @type {Set<string>} */
const filters = new Set();
/** Unless a filter asks for them, the terms with minor marks alone would crowd out the others. */
const hasMajor = terms.some((_, term) => isMajor(term));
/** @type {Tree} */
let tree;
/** The list of changes, kept with its folds and position while a term is shown. */
let changes = { nodes: /** @type {HTMLElement[]} */ ([]), scroll: 0 };

function chosenTerm() {
  return termByKey.get(new URLSearchParams(location.hash.slice(1)).get("term") ?? "");
}

/** Applies the search and the filters. */
function narrow() {
  const query = search.value.trim().toLowerCase();
  const needles = query.split(/\s+/);
  const wanted = [...terms.keys()].filter((term) => {
    const { marks, iri } = terms[term];
    const isFound = needles.every((needle) => haystacks[term].includes(needle)) || iri.toLowerCase() === query;
    return isFound && (filters.size ? marks.some((mark) => filters.has(mark)) : query || (hasMajor ? isMajor(term) : marks.length));
  });
  if (query) wanted.sort((a, b) => nameOf(a).length - nameOf(b).length);
  tree = new Tree(wanted, query !== "");
  const total = `${figure(wanted.length)} ${wanted.length === 1 ? "term" : "terms"}`;
  byId("tree-title").textContent = query ? `${total} found` : `Hierarchy of ${total}`;
  changes = { nodes: drawChanges(query || filters.size ? (term) => tree.wanted.has(term) : null), scroll: 0 };
  show(false);
}

/** @param {boolean} isChosen Whether the address changed, and not only the search or the filters. */
function show(isChosen) {
  const [view, term] = [byId("view"), chosenTerm()];
  const scroller = isStacked() ? document.documentElement : view;
  if (changes.nodes[0]?.isConnected) changes.scroll = scroller.scrollTop;
  const hadFocus = view.contains(document.activeElement);
  view.replaceChildren(...(term === undefined ? changes.nodes : drawTerm(term)));
  if (hadFocus) view.focus({ preventScroll: true });
  tree.choose(term);
  // The whole page must not move while someone searches or filters.
  if (isStacked() && !isChosen) return;
  if (term === undefined) scroller.scrollTop = changes.scroll;
  else if (isStacked()) view.scrollIntoView();
  else view.scrollTop = 0;
}

for (const mark of MARKS) {
  const total = terms.filter(({ marks }) => marks.includes(mark.key)).length;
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
addEventListener("hashchange", () => show(true));
addEventListener("keydown", (event) => {
  if (event.target === search) return;
  if (event.key === "Escape" && chosenTerm() !== undefined && !byId("help").matches(":popover-open")) location.hash = "";
  if (event.key === "/") {
    event.preventDefault();
    search.select();
  }
});

byId("verdicts").append(...(sections.length ? sections.map(drawVerdict) : [el("h1", "", document.title)]));
byId("page").hidden = false;
narrow();
if (chosenTerm() !== undefined && isStacked()) byId("view").scrollIntoView();
