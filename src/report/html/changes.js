// The main pane: all edits with their consequences, or all that concerns one term.

/** @type {Record<string, string>} */
const PREFIXES = { removed: "−", added: "+", changed: "~", kept: "", fold: "…", lost: "▼ lost", gained: "▲ gained", mended: "mended", inferred: "inferred" };

/** @param {Remark | undefined} remark */
const drawRemark = (remark) => (remark ? [el("span", `remark ${remark.tone}`, ...drawWords(remark.words))] : []);

/** The characters of a line beyond which only its start is shown at first. */
const LONG_LINE = 700;

/**
 * What is inside is drawn when it is first opened. While the search finds something in it, it is open, and shows just that.
 * @template T @param {(Node | string)[]} title @param {T[]} items @param {(item: T) => Node} draw @param {(item: T) => boolean} matches
 */
function foldable(title, items, draw, matches) {
  const [box, details] = [el("div", "children"), el("details", "", el("summary", "", ...title))];
  const found = items.filter(matches);
  details.append(box);
  if (!found.length) {
    details.addEventListener("toggle", () => drawGradually(box, items, draw), { once: true });
    return details;
  }
  details.open = true;
  drawGradually(box, found, draw);
  const others = items.filter((item) => !matches(item));
  if (others.length) details.append(foldable([`${figure(others.length)} more that do not match`], others, draw, () => false));
  return details;
}

/** @param {Line} line @returns {HTMLElement} */
function drawLine(line) {
  const children = line.children ?? [];
  if ((line.mark === "fold" || line.mark === "why") && children.length) {
    const matches = line.mark === "why" ? () => false : lineMatches;
    return Object.assign(foldable(drawWords(line.words), children, drawLine, matches), { className: line.mark === "why" ? "why" : "" });
  }
  const prefix = line.mark in PREFIXES ? [el("span", "prefix", PREFIXES[line.mark])] : [];
  const words = el("span", "words", ...drawWords(line.words));
  const place = line.place ? [el("span", "place", ...drawWords(line.place))] : [];
  const item = el("div", `item of-${line.mark}`, el("div", `line ${line.mark}`, ...prefix, words, ...drawRemark(line.remark), ...place));
  if ((words.textContent ?? "").length > LONG_LINE && !words.querySelector("mark")) {
    const opener = button("opener", () => (opener.textContent = words.classList.toggle("cut") ? "Show all of it" : "Show less"));
    item.append(opener);
    opener.click();
  }
  if (children.length) item.append(drawGradually(el("div", "children"), matchesFirst(children), drawLine));
  return item;
}

/** In a long list, what the search finds would be drawn only once it is scrolled to. @param {Line[]} lines */
function matchesFirst(lines) {
  return lines.length > 60 ? [...lines.filter(lineMatches), ...lines.filter((line) => !lineMatches(line))] : lines;
}

/** @param {Hunk} hunk @returns {HTMLElement} */
function drawHunk({ heading, remark, lines = [], members = [] }) {
  const head = heading ? [el("h3", "", el("span", "", ...drawWords(heading)), ...drawRemark(remark))] : [];
  const body = drawGradually(el("div", "lines"), matchesFirst(lines), drawLine);
  const card = el("article", `hunk ${remark?.tone ?? ""}`, ...head, body);
  if (members.length) {
    const title = [`each of the ${figure(members.length)} terms, with all that follows for it`];
    card.append(el("div", "lines", foldable(title, members, drawHunk, (member) => needles.length > 0 && hunkMatches(member))));
  }
  return card;
}

/** The tags of the edits in each hunk, and how many edits have each. @type {Map<Hunk, Set<string>>} */
const tagsByHunk = new Map();
/** @type {Map<string, number>} */
const editsByTag = new Map();
/** For each term, the edits to other terms that name it. @type {{hunk: Hunk, line: Line}[][]} */
const uses = terms.map(() => []);
/** The terms that each hunk reports on. @type {Map<Hunk, Set<number>>} */
const termsByHunk = new Map();
/** For each term, its own hunks. @type {Hunk[][]} */
const ownHunks = terms.map(() => []);
/** For each term, the lines about it in other hunks, each with the edit above it. @type {{hunk: Hunk, edit: Line[], line: Line}[][]} */
const mentions = terms.map(() => []);

/** @param {Hunk} hunk @returns {Set<number>} */
function indexHunk(hunk) {
  /** @type {Set<number>} */
  const found = new Set();
  termsByHunk.set(hunk, found);
  if (hunk.members) {
    hunk.members.forEach((member) => indexHunk(member).forEach((term) => found.add(term)));
    return found;
  }
  if (hunk.about !== undefined) {
    found.add(hunk.about);
    ownHunks[hunk.about].push(hunk);
  }
  /** @param {Line} line @param {Line[]} edit */
  const visit = (line, edit) => {
    for (const term of new Set(line.about)) {
      found.add(term);
      if (term !== hunk.about) mentions[term].push({ hunk, edit, line });
    }
    for (const tag of new Set(line.tags)) {
      tagsByHunk.set(hunk, (tagsByHunk.get(hunk) ?? new Set()).add(tag));
      editsByTag.set(tag, (editsByTag.get(tag) ?? 0) + 1);
    }
    for (const term of new Set(line.place ? namedIn(line.words) : [])) {
      if (term !== hunk.about && !line.about?.includes(term)) uses[term].push({ hunk, line });
    }
    line.children?.forEach((child) => visit(child, edit));
  };
  hunk.lines?.forEach((line, at, lines) => {
    const edit = line.mark === "fold" ? [] : lines.slice(line.replaces ? at - 1 : at, at + 1);
    visit(line, line.about ? [] : edit);
  });
  return found;
}
sections.forEach((section) => section.hunks.forEach(indexHunk));

/** @param {Section} section */
function drawVerdict({ tone, headline, summary }) {
  const totals = summary.map((words) => el("p", "", ...drawWords(words)));
  return el("div", `verdict ${tone}`, el("h1", "", ...drawWords(headline)), ...totals);
}

function drawChanges() {
  const isNarrowed = needles.length + filters.size > 0;
  return sections.filter(({ hunks, notes }) => hunks.length + notes.length).map(({ headline, hunks, notes }) => {
    const shown = isNarrowed ? hunks.filter(hunkMatches) : hunks;
    const title = sections.length > 1 ? drawWords(headline) : ["Edits and their consequences"];
    const share = isNarrowed ? [el("span", "faint", ` (${figure(shown.length)} of ${figure(hunks.length)} match)`)] : [];
    // Above the hunks, since a list that grows as it is scrolled has no end to put them at.
    const limits = notes.length ? [el("div", "notes", ...notes.map(drawLine))] : [];
    return el("section", "", el("h2", "", ...title, ...share), ...limits, drawGradually(el("div", ""), shown, drawHunk));
  });
}

/** A term below its parents and above its relations, in one version. @param {number} term @param {"old" | "new"} version */
function drawPicture(term, version) {
  const [caption, absent, stated, follows] =
    version === "old" ? ["Before", "added", "no longer stated", "no longer follows"] : ["After", "removed", "newly stated", "now follows"];
  const picture = el("figure", "picture", el("figcaption", "", caption));
  if (terms[term].marks.includes(absent)) {
    picture.append(el("p", "faint", "Not in this version."));
    return picture;
  }
  /** @param {Link} link */
  const draw = ({ via, to, only, inferred }) => {
    const note = only ? [el("small", "", inferred ? follows : stated)] : [];
    const edge = el("span", "edge", ...(via ? drawWords(via) : ["is a"]));
    return el("li", `${only ?? ""} ${inferred ? "inferred" : ""}`, edge, el("span", "node", ...drawWords(to), ...note));
  };
  const links = terms[term].links.filter(({ only }) => !only || only === version);
  picture.append(
    el("ul", "above", ...links.filter(({ via }) => !via).map(draw)),
    el("div", "node self", nameOf(term)),
    el("ul", "below", ...links.filter(({ via }) => via).map(draw)),
  );
  return picture;
}

/** The lines about a term, each under its edit and with its reasons laid open. @param {number} term @returns {Hunk[]} */
function excerpts(term) {
  /** @type {Map<Hunk, Line[]>} */
  const linesByHunk = new Map();
  /** The lines that are shown under each edit. @type {Map<Line, Line[]>} */
  const under = new Map();
  for (const { hunk, edit, line } of mentions[term]) {
    const lines = linesByHunk.get(hunk) ?? [];
    linesByHunk.set(hunk, lines);
    const last = edit[edit.length - 1];
    if (last && !under.has(last)) {
      const unseen = edit.filter((one) => !under.has(one));
      under.set(last, []);
      lines.push(...unseen.map((one) => ({ ...one, children: one === last ? under.get(last) : [] })));
    }
    const children = line.children?.flatMap((child) => (child.mark === "why" ? child.children ?? [] : [child]));
    (under.get(last) ?? lines).push({ ...line, children });
  }
  return [...linesByHunk].map(([{ heading, remark }, lines]) => ({ heading, remark, lines }));
}

/** @param {number} term */
function drawTerm(term) {
  const { id, iri, label, aliases, marks } = terms[term];
  const naming = uses[term].map(({ hunk: { heading, remark }, line }) => ({ heading, remark, lines: [{ ...line, children: [] }] }));
  const why = naming.length ? "It was not edited itself, but some edits name it." : "No change was found for this term. It is here as an ancestor, or as part of a consequence.";
  /** @param {string} title @param {Hunk[]} hunks */
  const part = (title, hunks) => (hunks.length ? [el("h2", "", title), drawGradually(el("div", ""), hunks, drawHunk)] : []);
  return [
    Object.assign(el("a", "back", "← All changes"), { href: "#" }),
    el("h2", "title", nameOf(term), " ", el("span", "faint", label === null ? "" : id)),
    el("p", "about", ...badges(term), el("span", "faint", iri)),
    ...(marks.length ? [] : [el("p", "", why)]),
    ...(aliases.length ? [el("p", "faint", "Before: ", ...marked(aliases.join(", ")))] : []),
    el("div", "pictures", drawPicture(term, "old"), drawPicture(term, "new")),
    ...part("Its own edits", ownHunks[term]),
    ...part("What other edits do to it", excerpts(term)),
    ...part("Edits that name it", naming),
  ];
}
