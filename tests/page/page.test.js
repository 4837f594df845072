// Drives the HTML report in headless Chromium. Run it with `npm ci && npm test` after `cargo build`.
// GIT_OWL names another binary, and CHROMIUM another browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const binary = process.env.GIT_OWL ?? fileURLToPath(new URL("../../target/debug/git-owl", import.meta.url));
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-quic", "--disable-background-networking"] });
const folder = mkdtempSync(join(tmpdir(), "git-owl-page-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const HOSTILE = "</script><img src=x onerror='document.title=1'></noscript> <!-- @@data@@";
const label = (/** @type {string} */ term, /** @type {string} */ text) => `AnnotationAssertion(rdfs:label :${term} "${text}")`;
const REMOVED = "SubClassOf(:Valve ObjectSomeValuesFrom(:partOf :Heart))";
const KEPT = `
  SubClassOf(:Valve :Part) SubClassOf(:Mitral :Valve) SubClassOf(:Odd :Mitral)
  EquivalentClasses(:HeartDisease ObjectSomeValuesFrom(:in ObjectSomeValuesFrom(:partOf :Heart)))
  SubClassOf(:Stenosis ObjectSomeValuesFrom(:in :Valve))
  AnnotationAssertion(rdfs:label :Mitral "mitral valve") AnnotationAssertion(rdfs:label :Odd "${HOSTILE}")`;

/**
 * Opens the report on two sets of axioms, and fails the test on any error or request.
 * @param {import("node:test").TestContext} context @param {string} old @param {string} changed
 */
async function open(context, old, changed, hash = "", options = /** @type {string[]} */ ([])) {
  for (const [name, axioms] of [["old.ofn", old], ["new.ofn", changed]]) {
    writeFileSync(join(folder, name), `Prefix(:=<http://example.org/>)\nOntology(${axioms})`);
  }
  const args = ["diff", "--no-index", "--format", "html", ...options, "old.ofn", "new.ofn"];
  writeFileSync(join(folder, "report.html"), execFileSync(binary, args, { cwd: folder, maxBuffer: 1 << 28 }));
  const url = pathToFileURL(join(folder, "report.html")).href;
  const page = await browser.newPage();
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url + hash);
  return page;
}

/** @param {import("playwright-core").Page} page */
const listed = (page) => page.locator("#tree .name").allTextContents();

test("the verdict leads, and consequences unfold under their edit", async (context) => {
  const page = await open(context, KEPT + REMOVED, KEPT);
  assert.match(await page.locator("h1").innerText(), /meaning changed/);
  const view = page.locator("#view");
  assert.match(await view.innerText(), /Stenosis SubClassOf HeartDisease\s+side effect/);
  assert.doesNotMatch(await view.innerText(), /mitral valve/);
  await view.getByText("2 terms inherited it").click();
  await view.getByRole("link", { name: "mitral valve" }).click();
  await page.getByRole("heading", { name: "mitral valve" }).waitFor();
  assert.match(page.url(), /#term=Mitral$/);
});

test("a term is found, chosen, and shown before and after with its reasons", async (context) => {
  const page = await open(context, KEPT + REMOVED, KEPT);
  await page.keyboard.press("/");
  await page.keyboard.type("STENO");
  assert.deepEqual(await listed(page), ["Stenosis"]);
  await page.keyboard.press("Enter");
  await page.locator(".pictures").waitFor();
  const [before, later] = await page.locator(".picture").allInnerTexts();
  assert.match(before, /HeartDisease\s*no longer follows/);
  assert.doesNotMatch(later, /HeartDisease/);
  assert.match(await page.locator("#view").innerText(), /Stenosis SubClassOf in some Valve\s+old\.ofn:\d+/);
});

test("a move shows the old parent by the label that it had, and each edit once", async (context) => {
  const kept = "SubClassOf(:X ObjectSomeValuesFrom(:r :A)) SubClassOf(:Y :A) Declaration(Class(:B)) Declaration(Class(:C))";
  const page = await open(context, `${kept} SubClassOf(:A :B) ${label("B", "valve")}`, `${kept} SubClassOf(:A :C) ${label("B", "obsolete valve")}`, "#term=Y");
  assert.match(await page.locator(".picture").first().innerText(), /'valve'\s*no longer follows/);
  const edits = await page.locator("#view .lines > .item > .line").allInnerTexts();
  assert.deepEqual(edits.map((line) => line[0]), ["−", "+"]);
});

test("the hierarchy folds, counts, filters and follows the keyboard", async (context) => {
  const page = await open(context, KEPT + REMOVED, KEPT);
  const part = page.getByRole("treeitem", { name: "Part" }).first();
  await part.locator(".twist").click();
  assert.match(await part.innerText(), /below: 3 lost a relation, 1 edited/);
  assert.ok(!(await listed(page)).includes("Valve"));
  for (const key of ["ArrowRight", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await page.locator(".title", { hasText: "Valve" }).waitFor();
  await page.keyboard.press("Escape");
  await page.getByText("Edits and their consequences").waitFor();
  await page.getByRole("button", { name: "1 edited" }).click();
  assert.deepEqual(await listed(page), ["Part", "Valve"]);
});

test("each filter counts what the headline counts", async (context) => {
  const page = await open(context, KEPT + REMOVED, KEPT);
  assert.match(await page.locator("h1").innerText(), /1 class lost a superclass, 3 other terms a relation/);
  await page.getByRole("button", { name: "1 lost a superclass" }).waitFor();
  await page.getByRole("button", { name: "3 lost a relation" }).waitFor();
});

test("nothing is wider than a phone, and a remark does not squeeze its line", async (context) => {
  const page = await open(context, KEPT + REMOVED, KEPT);
  await page.setViewportSize({ width: 360, height: 700 });
  await page.getByText("2 terms inherited it").click();
  await page.getByRole("link", { name: "mitral valve" }).waitFor();
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= 360"));
  const words = await page.locator(".line.lost", { hasText: "side effect" }).locator(".words").boundingBox();
  assert.ok(words && words.width > 200, `${words?.width}`);
});

test("on a phone, a chosen term comes into sight, and the list keeps its place", async (context) => {
  const others = Array.from({ length: 30 }, (_, n) => `SubClassOf(:Other${n} :Whole${n})`).join("\n");
  const declared = others.replace(/SubClassOf\((\S+) (\S+)\)/g, "Declaration(Class($1)) Declaration(Class($2))");
  const page = await open(context, KEPT + REMOVED + others, KEPT + declared);
  await page.setViewportSize({ width: 360, height: 500 });
  const top = async (/** @type {import("playwright-core").Locator} */ one) => (await one.boundingBox())?.y ?? NaN;
  const link = page.locator("#view").getByRole("link", { name: "Other9", exact: true });
  await link.scrollIntoViewIfNeeded();
  const before = await top(link);
  await link.click();
  const title = await top(page.locator(".title"));
  assert.ok(title >= 0 && title < 250, `${title}`);
  await page.getByRole("link", { name: "All changes" }).click();
  await page.getByText("Edits and their consequences").waitFor();
  assert.ok(Math.abs((await top(link)) - before) < 2);
});

test("a label that holds markup is shown as text", async (context) => {
  const page = await open(context, KEPT + REMOVED, KEPT, "#term=Odd");
  assert.equal(await page.locator(".title").innerText(), `${HOSTILE} Odd`);
  await page.getByRole("searchbox").fill("</script>");
  assert.deepEqual(await listed(page), [HOSTILE]);
  assert.equal(await page.locator("img").count(), 0);
});

test("classes that are each other's parents still have a place in the hierarchy", async (context) => {
  const page = await open(context, "SubClassOf(:A :B) SubClassOf(:C :B)", "SubClassOf(:A :B) SubClassOf(:C :B) SubClassOf(:B :A)");
  assert.deepEqual(new Set(await listed(page)), new Set(["A", "B", "C"]));
  assert.match(await page.locator("#view").innerText(), /A now means the same as B/);
});

test("ten thousand affected terms are drawn only as they are asked for", async (context) => {
  const children = Array.from({ length: 10_000 }, (_, n) => `SubClassOf(:C${n} :Top)`).join("\n");
  const page = await open(context, `${children} SubClassOf(:Top :Root)`, `${children} Declaration(Class(:Root))`);
  await page.getByText("10,000 terms inherited it").click();
  await page.getByRole("link", { name: "C10", exact: true }).waitFor();
  assert.ok((await page.locator("*").count()) < 5_000);
  await page.getByRole("searchbox").fill("c9999");
  assert.deepEqual(await listed(page), ["C9999"]);
});

/** @param {import("playwright-core").Page} page */
const hunks = (page) => page.locator("#view > section > div > .hunk > h3 > span:first-child").allTextContents();
const MANY = Array.from({ length: 40 }, (_, n) => `SubClassOf(:Other${n} :Whole${n})`).join("\n");
const MANY_DECLARED = MANY.replace(/SubClassOf\((\S+) (\S+)\)/g, "Declaration(Class($1)) Declaration(Class($2))");

test("each edit has its file and line, and says of which version", async (context) => {
  const kept = "Declaration(Class(:B)) Declaration(Class(:C))";
  const page = await open(context, `${kept}\nSubClassOf(:A :B)\n${label("A", "the left valve")}`, `${kept}\n\n\nSubClassOf(:A :C)\n${label("A", "the right valve")}`);
  const places = await page.locator("#view .lines > .item > .line > .place").allTextContents();
  assert.deepEqual(places, ["old.ofn:3 (old)", "new.ofn:5 (new)", "old.ofn:4 (old), new.ofn:6 (new)"]);
});

for (const [width, height] of [[390, 720], [1366, 650]]) {
  test(`the help scrolls and closes at ${width}×${height}`, async (context) => {
    const page = await open(context, KEPT + REMOVED, KEPT);
    await page.setViewportSize({ width, height });
    await page.getByRole("button", { name: "How to read this" }).click();
    await page.locator("#help").evaluate((help) => help.scrollTo(0, help.scrollHeight));
    for (const part of [page.getByText("Keys: / searches"), page.getByRole("button", { name: "Close" })]) {
      const box = await part.boundingBox();
      assert.ok(box && box.y >= 0 && box.y + box.height <= height && box.x + box.width <= width, JSON.stringify(box));
    }
    await page.getByRole("button", { name: "Close" }).click();
    assert.ok(await page.locator("#help").isHidden());
  });
}

test("on a phone the results stand beside the box, and held sideways there is room to read", async (context) => {
  const page = await open(context, KEPT + REMOVED + MANY, KEPT + MANY_DECLARED);
  await page.setViewportSize({ width: 390, height: 720 });
  await page.getByRole("searchbox").fill("o");
  const [box, first] = [await page.getByRole("searchbox").boundingBox(), await page.getByRole("treeitem").first().boundingBox()];
  assert.ok(box && first && first.y > box.y && first.y - box.y < 150, JSON.stringify([box, first]));
  await page.getByRole("searchbox").fill("");
  await page.setViewportSize({ width: 844, height: 390 });
  const room = await page.locator("#view").evaluate((view) => {
    view.scrollIntoView();
    const { top, bottom } = view.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  });
  assert.ok(room > 350, `${room}`);
});

test("a term is found by an edit that names it, an old label, a label in quotes or an old IRI", async (context) => {
  const moved = (/** @type {string} */ space) =>
    Array.from({ length: 8 }, (_, n) => `SubClassOf(<http://example.org/${space}/M${n}> :Part)`).join("\n");
  const kept = `${KEPT} ${label("Wall", "outer wall")} SubClassOf(:Wall :Part)`;
  const added = "SubClassOf(:Stenosis ObjectSomeValuesFrom(:near :Wall))";
  const page = await open(context, `${kept} ${label("Part", "piece")} ${moved("before")}`, `${kept} ${added} ${label("Part", "organ")} ${moved("after")}`);
  for (const [query, name, mark] of [
    ["outer", "outer wall", "outer"],
    ["'outer wall'", "outer wall", "wall"],
    ["piece", "organ", "piece"],
    ["http://example.org/before/M7", "M7", "M7"],
    ["m6", "M6", "M6"],
  ]) {
    await page.getByRole("searchbox").fill(query);
    const found = await listed(page);
    assert.ok(found.length === 1 && found[0].includes(name), `${query}: ${found}`);
    const marks = await page.locator("#view mark:visible").allTextContents();
    assert.ok(marks.some((text) => text.includes(mark)), `${query}: ${marks}`);
  }
  await page.getByRole("searchbox").fill("outer");
  await page.keyboard.press("Enter");
  assert.match(await page.locator("#view").innerText(), /Edits that name it[^]*near some 'outer wall'/);
  assert.doesNotMatch(await page.locator("#view").innerText(), /No change was found/);
});

test("a match inside a fold is laid open and marked", async (context) => {
  const page = await open(context, KEPT + REMOVED, KEPT);
  await page.getByRole("searchbox").fill("mitral");
  assert.ok(await page.locator("#view details[open] mark", { hasText: "mitral" }).first().isVisible());
});

test("an individual and a data property are shown with what they had on each side", async (context) => {
  const kept = "Declaration(Class(:Cat)) Declaration(Class(:Dog)) Declaration(DataProperty(:size)) Declaration(DataProperty(:mass)) Declaration(NamedIndividual(:ann)) Declaration(NamedIndividual(:bob))";
  const version = (/** @type {string[]} */ ...[type, owner, parent]) =>
    `${kept} ClassAssertion(:${type} :rex) ObjectPropertyAssertion(:of :rex :${owner}) SubDataPropertyOf(:weight :${parent})`;
  const page = await open(context, version("Cat", "ann", "size"), version("Dog", "bob", "mass"), "#term=rex");
  const pictures = async () => (await page.locator(".picture").allInnerTexts()).map((text) => text.match(/Cat|Dog|ann|bob|size|mass/g));
  assert.deepEqual(await pictures(), [["Cat", "ann"], ["Dog", "bob"]]);
  await page.getByRole("searchbox").fill("weight");
  await page.keyboard.press("Enter");
  assert.deepEqual(await pictures(), [["size"], ["mass"]]);
});

test("unchecked, moved and renamed edits each have a filter", async (context) => {
  const kept = "Declaration(Class(:B)) Declaration(Class(:C)) Declaration(Class(:U)) Declaration(Class(:R))";
  const beyond = "SubClassOf(:U ObjectUnionOf(:B :C))";
  const page = await open(context, `${kept} SubClassOf(:A :B) ${label("R", "one")}`, `${kept} SubClassOf(:A :C) ${label("R", "two")} ${beyond}`, "", ["--logic", "el"]);
  assert.match(await page.locator("#verdicts").innerText(), /1 term renamed, 1 moved/);
  for (const [name, heading] of [["1 moved", "A"], ["1 renamed", "two (R)"], ["1 not checked", "U"], ["1 with consequences", "A"]]) {
    await page.getByRole("button", { name }).click();
    assert.deepEqual(await hunks(page), [heading]);
    await page.getByRole("button", { name }).click();
  }
});

for (const [width, height] of [[1280, 720], [390, 720]]) {
  test(`Escape returns to the same place in the list at ${width}×${height}`, async (context) => {
    const page = await open(context, KEPT + REMOVED + MANY, KEPT + MANY_DECLARED);
    await page.setViewportSize({ width, height });
    const link = page.locator("#view").getByRole("link", { name: "Other33", exact: true });
    await link.scrollIntoViewIfNeeded();
    const before = await link.boundingBox();
    await link.click();
    await page.locator(".title").waitFor();
    await page.keyboard.press("Escape");
    await link.waitFor();
    assert.deepEqual(await link.boundingBox(), before);
    assert.ok(await link.evaluate((node) => node === document.activeElement));
  });
}

test("a long text can be opened, and so can one that is cut around its change", async (context) => {
  const words = Array.from({ length: 400 }, (_, n) => `word${n}`).join(" ");
  const note = (/** @type {string} */ term, /** @type {string} */ text) => `Declaration(Class(:${term})) AnnotationAssertion(rdfs:comment :${term} "${text}")`;
  const page = await open(context, `${note("A", words)} Declaration(Class(:B))`, `${note("A", words.replace("word200", "other"))} ${note("B", words)}`);
  const [reworded, added] = ["A", "B"].map((name) => page.locator(".hunk", { has: page.getByRole("link", { name, exact: true }) }));
  assert.doesNotMatch(await reworded.innerText(), /word100/);
  await reworded.getByText("the whole text").click();
  await reworded.getByText("word100").waitFor();
  const height = async () => (await added.boundingBox())?.height ?? NaN;
  const cut = await height();
  await added.getByRole("button", { name: "Show all of it" }).click();
  assert.ok((await height()) > 2 * cut);
});

test("the hierarchy tells an old parent from a new one", async (context) => {
  const kept = "Declaration(Class(:Former)) Declaration(Class(:Later))";
  const page = await open(context, `${kept} SubClassOf(:A :Former)`, `${kept} SubClassOf(:A :Later)`);
  for (const name of ["Former", "Later"]) {
    const row = page.getByRole("treeitem", { name });
    if ((await row.getAttribute("aria-expanded")) === "false") await row.locator(".twist").click();
  }
  assert.deepEqual(await page.locator("#tree :is(.name, .tie)").allTextContents(), ["Former", "A", "was here", "Later", "A", "now here"]);
});
