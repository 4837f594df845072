// The data of the page, and the small parts that everything else is drawn from.
// The scripts are joined in the order of `SCRIPTS` in mod.rs. Text enters the page as text nodes only.
"use strict";

/**
 * @typedef {(string | [number | string, string])[]} Words Plain text, or a term's index or a role with its text.
 * @typedef {"calm" | "warning" | "alarm"} Tone
 * @typedef {{tone: Tone, words: Words}} Remark
 * @typedef {{mark: string, words?: Words, remark?: Remark, about?: number[], place?: Words, tags?: string[], replaces?: true, children?: Line[]}} Line
 * @typedef {{heading?: Words, remark?: Remark, about?: number, lines?: Line[], members?: Hunk[]}} Hunk
 * @typedef {{tone: Tone, headline: Words, summary: Words[], hunks: Hunk[], notes: Line[]}} Section
 * @typedef {{via?: Words, to: Words, only?: "old" | "new", inferred?: true}} Link
 * @typedef {{id: string, iri: string, label: string | null, aliases: string[], marks: string[], parents: number[], only: ("old" | "new" | null)[], links: Link[]}} Term
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {{sections: Section[], terms: Term[], totals: Record<string, number>}} */
const { sections, terms, totals } = JSON.parse(byId("data").textContent ?? "");

/** What can become of a term, gravest first. Each has a sign and a word, so that colour is a help and no more. */
/** @type {{key: string, sign: string, word: string, help: string, isMinor?: boolean}[]} */
const MARKS = [
  { key: "unsatisfiable", sign: "⊘", word: "unsatisfiable", help: "Nothing can be one of these any more." },
  { key: "equivalent", sign: "=", word: "equivalent", help: "It now means the same as another class." },
  { key: "still-unsatisfiable", sign: "⊘", word: "unsatisfiable before too", help: "It was edited, but nothing could be one of these before either." },
  { key: "thesaurus", sign: "!", word: "thesaurus fault", help: "It is in a loop, or breaks a rule of SKOS." },
  { key: "satisfiable", sign: "○", word: "became satisfiable", help: "Nothing could be one of these before." },
  { key: "side-effect", sign: "!", word: "side effect", help: "Its superclasses changed, by no edit to it or to an own ancestor." },
  ...["superclass", "superproperty", "broader concept", "type", "relation"].flatMap((what) => [
    { key: `lost-${what.replace(" ", "-")}`, sign: "▼", word: `lost a ${what}`, help: `It had a ${what}, stated or inferred, that it no longer has.` },
    { key: `gained-${what.replace(" ", "-")}`, sign: "▲", word: `gained a ${what}`, help: `It has a ${what}, stated or inferred, that it did not have.` },
  ]),
  { key: "tightened", sign: "▼", word: "tightened", help: "Some data that conformed to this shape no longer does." },
  { key: "loosened", sign: "▲", word: "loosened", help: "Some data that did not conform to this shape now does." },
  { key: "lost-subclass", sign: "▽", word: "lost a subclass", isMinor: true, help: "Some class no longer falls under it." },
  { key: "gained-subclass", sign: "△", word: "gained a subclass", isMinor: true, help: "Some class newly falls under it." },
  { key: "combination", sign: "◇", word: "only in combinations", isMinor: true, help: "It changed only in statements about combinations of terms, which nobody need have written." },
  { key: "undecided", sign: "?", word: "undecided", help: "The search could not tell whether its meaning changed." },
  { key: "added", sign: "+", word: "added", help: "Only the new version has it." },
  { key: "removed", sign: "×", word: "removed", help: "Only the old version has it." },
  { key: "obsoleted", sign: "×", word: "obsoleted", help: "It is now marked as deprecated." },
  { key: "merged", sign: "×", word: "merged", help: "Its ID now leads to another term." },
  ...[
    ["no longer obsolete", "It is no longer marked as deprecated."],
    ["moved to another namespace", "Its IRI starts in another way."],
    ["given a new ID", "It has another IRI."],
    ["renamed", "It has another label."],
    ["moved", "It has another stated parent."],
    ["given a logical definition", "It is newly stated to be equivalent to something."],
    ["logically redefined", "It is stated to be equivalent to something else."],
    ["given a text definition", "It had no definition in words."],
  ].map(([word, help]) => ({ key: word.replaceAll(" ", "-"), sign: "✎", word, help })),
  { key: "edited", sign: "✎", word: "edited", help: "Its own axioms or annotations were edited." },
];

/** The kinds of edit, which are filters too. @type {typeof MARKS} */
const TAGS = [
  { key: "consequential", sign: "±", word: "with consequences", help: "The edit changes what follows." },
  { key: "unchecked", sign: "?", word: "not checked", help: "The edit may change more than is shown." },
  ...[["disjointness", "disjointness"], ["axiom", "other axiom"], ["answer", "query answer"]].flatMap(([key, what]) => [
    { key: `lost-${key}`, sign: "▼", word: `lost ${what}`, help: `The edit takes a statement of that kind away.` },
    { key: `gained-${key}`, sign: "▲", word: `gained ${what}`, help: `The edit brings a statement of that kind.` },
  ]),
];

/** Whether a term has a mark that a headline counts, or was edited. @param {number} term */
const isMajor = (term) => MARKS.some(({ key, isMinor }) => !isMinor && terms[term].marks.includes(key));

/** The commonest keywords, for a reader who does not write them. */
const GLOSSARY = new Map([
  ["SubClassOf", "Whatever fits the left side also fits the right: “is a”."],
  ["EquivalentTo", "Both sides mean exactly the same: a definition."],
  ["DisjointWith", "Nothing fits both sides."],
  ["SubPropertyOf", "Wherever the left relation holds, the right one does too."],
  ["some", "Has this relation to at least one such thing."],
  ["and", "Fits all of these at once."],
]);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} classes @param {(Node | string)[]} children
 */
function el(tag, classes, ...children) {
  const node = document.createElement(tag);
  if (classes) node.className = classes;
  node.append(...children);
  return node;
}

/** @param {string} classes @param {() => void} action @param {(Node | string)[]} children */
function button(classes, action, ...children) {
  const node = el("button", classes, ...children);
  node.type = "button";
  node.addEventListener("click", action);
  return node;
}

/** @param {number} n */
const figure = (n) => n.toLocaleString("en");

/** @param {number} term */
const nameOf = (term) => terms[term].label ?? terms[term].id;

/** A term is linked to by its ID, or by its IRI if another has that ID. @type {Map<string, number>} */
const termByKey = new Map();
terms.forEach(({ id, iri }, term) => termByKey.set(iri, term).set(id, termByKey.get(id) ?? term));

/** @param {number} term */
function linkTo(term) {
  const { id, iri } = terms[term];
  return "#term=" + encodeURIComponent(termByKey.get(id) === term ? id : iri).replaceAll("%3A", ":");
}

/** @param {Words | undefined} words @returns {(Node | string)[]} */
function drawWords(words) {
  const isMatch = needles.length > 0 && wordsMatch(words);
  const show = (/** @type {string} */ text) => (isMatch ? marked(text) : [text]);
  return (words ?? []).flatMap((run) => {
    if (typeof run === "string") return show(run);
    const [role, text] = run;
    if (typeof role === "number") {
      return Object.assign(el("a", "term", ...marked(text, role)), { href: linkTo(role), title: terms[role].id });
    }
    if (role === "keyword" && GLOSSARY.has(text)) {
      return Object.assign(el("span", /^[A-Z]/.test(text) ? "keyword main" : "keyword", text), { title: GLOSSARY.get(text) });
    }
    const isTag = role === "strong" || role === "code" || role === "del" || role === "ins";
    return isTag ? el(role, "", ...show(text)) : el("span", role, ...show(text));
  });
}

/** @param {typeof MARKS[number]} mark @param {string} text */
function badge(mark, text) {
  const sign = el("span", "sign", mark.sign);
  sign.ariaHidden = "true";
  return Object.assign(el("span", `badge is-${mark.key}`, sign, text), { title: `${mark.word}: ${mark.help}` });
}

/** @param {number} term */
const badges = (term) => MARKS.filter(({ key }) => terms[term].marks.includes(key)).map((mark) => badge(mark, mark.word));

/**
 * Draws the first items now, and more whenever the reader comes near the end.
 * @template T @param {HTMLElement} box @param {T[]} items @param {(item: T) => Node} draw
 */
function drawGradually(box, items, draw) {
  const BATCH = 60;
  let drawn = 0;
  const watcher = new IntersectionObserver((seen) => seen.some((one) => one.isIntersecting) && next());
  const more = button("more", next);
  function next() {
    more.remove();
    box.append(...items.slice(drawn, (drawn += BATCH)).map(draw));
    watcher.disconnect();
    if (drawn >= items.length) return;
    more.textContent = `${figure(items.length - drawn)} more`;
    box.append(more);
    watcher.observe(more);
  }
  next();
  return box;
}
