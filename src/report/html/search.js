// What the search and the filters ask for, and which terms, hunks and lines meet that.

/** The marks and tags to show; with none, all. @type {Set<string>} */
const filters = new Set();
/** The words that are searched for, in lower case. @type {string[]} */
let needles = [];

/** A report puts a label in quotes, and so may a reader. @param {string} text */
const plain = (text) => text.toLowerCase().replace(/\\(['"])/g, "$1").replace(/[‘’]/g, "'").replace(/[“”]/g, '"');

/** @param {string} query */
function setQuery(query) {
  const words = plain(query).split(/\s+/).map((word) => word.replace(/^['"<(]+|['">)]+$/g, ""));
  needles = words.filter((word) => word !== "");
}

/** @param {string} text */
const hasNeedles = (text) => needles.every((needle) => text.includes(needle));

/** Of an IRI only the end counts, or every word of its host would find every term. */
const haystacks = terms.map(({ label, id, iri, aliases = [] }) =>
  [label ?? "", id, iri, ...aliases].map((name) => plain(name.includes("://") ? name.replace(/^.*[/#]/, "") : name)).join("\n"),
);

/** @param {number} term */
function isFound(term) {
  const isIri = (/** @type {string} */ name) => needles[0].includes("/") && hasNeedles(plain(name));
  return hasNeedles(haystacks[term]) || [terms[term].iri, ...(terms[term].aliases ?? [])].some(isIri);
}

/** The terms that some words link to. @param {Words | undefined} words */
const namedIn = (words) => (words ?? []).flatMap((run) => (typeof run !== "string" && typeof run[0] === "number" ? [run[0]] : []));

/** A reworded text is searched as it was and as it is. @param {Words | undefined} words */
function wordsMatch(words = []) {
  const without = (/** @type {string} */ role) => words.map((run) => (typeof run === "string" ? run : run[0] === role ? "" : run[1])).join("");
  return namedIn(words).some(isFound) || ["ins", "del"].some((role) => hasNeedles(plain(without(role))));
}

/** Whether the search finds something in a line or below it. Reasons are no part of the change. @param {Line} line @returns {boolean} */
function lineMatches(line) {
  if (!needles.length || line.mark === "why") return false;
  return wordsMatch(line.words) || !!line.about?.some(isFound) || !!line.children?.some(lineMatches);
}

/** @param {Hunk} hunk @returns {boolean} */
function hunkMatches(hunk) {
  const isTagged = [...(tagsByHunk.get(hunk) ?? [])].some((tag) => filters.has(tag));
  const isMarked = (/** @type {number} */ term) => terms[term].marks.some((mark) => filters.has(mark));
  if (hunk.members) return hunk.members.some(hunkMatches);
  if (filters.size && !isTagged && ![...(termsByHunk.get(hunk) ?? [])].some(isMarked)) return false;
  return !needles.length || wordsMatch(hunk.heading) || !!hunk.lines?.some(lineMatches);
}

/**
 * A text with what was searched for marked. A term that is found by another name is marked whole.
 * @param {string} text @param {number} [term] @returns {(Node | string)[]}
 */
function marked(text, term) {
  if (!needles.length || (term !== undefined && !isFound(term))) return [text];
  const escaped = needles.map((needle) => needle.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
  const parts = text.split(new RegExp(`(${escaped.join("|")})`, "i"));
  if (parts.length === 1) return [term === undefined ? text : el("mark", "", text)];
  return parts.map((part, at) => (at % 2 ? el("mark", "", part) : part));
}
