// The playground's files, links and storage, in Chromium. workspace.test.js has what needs no browser.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { answer, assertReplays, choose, click, enter, open, ownFiles, pick, program, ready, saved, visit, write } from "./playing.js";
import { address, assertAccessible, newPage, root } from "./support.js";

const { strFromU8, unzipSync } = createRequire(join(root, "web/package.json"))("fflate");

test("files open as people save them, never over another, and save again", async () => {
  const page = await open();
  await pick(page, { "given.scm": Buffer.from("\ufeff(define given 4)\r\n", "utf16le") });
  await pick(page, { "given.scm": '(require "given.scm")\n$ given' }, "Keep both");
  assert.equal(await page.inputValue("#file"), "given-2.scm");
  assert.equal(await click(page, "#run"), "4");
  assert.equal(await saved(page, "#save"), '(require "given.scm")\n$ given');
  const transcript = await saved(page, "#transcript");
  assertReplays(transcript);
  await pick(page, { "a.pdf": "%PDF-1.4\n\0" });
  assert.match(await page.textContent("#notice"), /not plain text/);

  const other = await open();
  await other.setInputFiles("#picker", { name: "s.transcript", mimeType: "text/plain", buffer: Buffer.from(transcript) });
  await other.waitForSelector("#notice:has-text('Press Enter')");
  assert.equal(await answer(other, () => other.keyboard.press("Enter")), "4");
});

test("a link brings its program and settings, runs nothing and replaces nothing", async () => {
  const sender = await open();
  await write(sender, "(define mine 2) // & = # é\n(while #t)");
  await answer(sender, () => sender.selectOption("#design", "gc"));
  await sender.click("#share");
  const page = await open();
  await write(page, "(+ 1 1)");
  await enter(page, "(define mine 1) (ref 0)");
  await page.goto(await sender.inputValue("#link"));
  await page.waitForSelector("#notice:has-text('welcome-2.scm')");
  assert.equal(await program(page), "(define mine 2) // & = # é\n(while #t)");
  assert.equal(await page.inputValue("#design"), "gc");
  await page.reload();
  await ready(page);
  assert.equal(await enter(page, "mine"), "1");
  assert.match(await page.textContent("#leaks"), /definitely lost/);
  await page.selectOption("#file", "welcome.scm");
  assert.deepEqual([await program(page), await page.inputValue("#design")], ["(+ 1 1)", ""]);
  await page.selectOption("#file", "welcome-2.scm");
  assert.equal(await page.inputValue("#design"), "gc");
});

test("each file has its own undo, through a change of heap, language, name or file", async () => {
  const page = await open();
  await page.click("#new");
  await page.keyboard.type("1");
  await page.keyboard.press("Home");
  await page.keyboard.type("2");
  await answer(page, () => page.selectOption("#design", "gc"));
  await answer(page, () => page.selectOption("#language", "while"));
  await page.click("#rename");
  await page.keyboard.type("mine\n");
  await page.selectOption("#file", "examples/swap.scm");
  await page.selectOption("#file", "mine.while");
  assert.equal(await program(page), "21");
  await page.press(".cm-content", "Control+z");
  assert.equal(await program(page), "1");
  assert.deepEqual(await ownFiles(page), ["mine.while"]);
});

test("a file keeps its name, takes no other file's, and comes back after a deletion and a reload", async () => {
  const page = await open();
  await write(page, "1");
  await pick(page, { "hw.rkt": "(+ 2 3)" });
  await page.click("#rename");
  await page.keyboard.type("welcome.scm\n");
  assert.match(await page.textContent("#notice"), /named welcome.scm already/);
  await page.keyboard.press("Escape");
  await page.click("#delete");
  assert.equal(await program(page), "1");
  await page.reload();
  await page.click("#restore");
  assert.deepEqual([await page.inputValue("#file"), await click(page, "#run")], ["hw.rkt", "5"]);
  await page.evaluate(() => (Storage.prototype.setItem = null));
  await write(page, "6");
  assert.equal(await saved(page, "#rescue"), "6");
});

test("what the release 128bdce stored opens whole, and so does its link", async () => {
  const old = JSON.parse(readFileSync(join(root, "tests/released/playground-128bdce.json"), "utf8"));
  const page = await newPage();
  await page.addInitScript((storage) => localStorage.length || Object.assign(localStorage, storage), old.storage);
  await visit(page);
  for (let visits = 0; visits < 2; visits++) {
    assert.deepEqual([await page.inputValue("#file"), await page.inputValue("#design")], ["welcome.scm", "typed-heap"]);
    assert.equal(await enter(page, "(list (deref mine) later)"), '("é" 7)');
    await page.reload();
    await ready(page);
  }
  await page.fill("#entry", "(define l");
  await page.press("#entry", "ArrowUp");
  assert.equal(await page.inputValue("#entry"), "(define later 7)");
  for (const [key, text] of Object.entries(old.storage).filter(([key]) => key.includes("/file/"))) {
    await page.selectOption("#file", key.replace("reflang/1/file/", ""));
    assert.equal(await program(page), JSON.parse(text));
  }
  await page.goto(address + old.link);
  await page.waitForSelector("#notice:has-text('link')");
  assert.deepEqual([await page.inputValue("#design"), await click(page, "#run")], ["gc", "x = 3"]);
});

test("what the release 22ed9e5 stored opens whole, and so does its link", async () => {
  const old = JSON.parse(readFileSync(join(root, "tests/released/playground-22ed9e5.json"), "utf8"));
  const page = await newPage();
  await page.addInitScript(({ storage, tab }) => localStorage.length || (Object.assign(localStorage, storage) && Object.assign(sessionStorage, tab)), old);
  await visit(page);
  assert.match(await page.textContent("#lesson"), /> 0.*Question 2 of/s);
  assert.match(await page.textContent("#topic-list [value=aliasing]"), /finished/);
  await page.click("#show-practice");
  assert.deepEqual([await page.inputValue("#file"), await page.inputValue("#design"), await page.inputValue("#entry")], ["final.rkt", "reuse", "(deref "]);
  assert.equal(await enter(page, "(list (deref mine) later)"), "(4 7)");
  await click(page, "#run");
  assert.equal(await enter(page, "(deref mine)"), "6");
  await page.click("#restore");
  assert.equal(await click(page, "#run"), "42");
  await page.goto(address + old.link);
  await page.waitForSelector("#notice:has-text('link')");
  assert.deepEqual([await page.inputValue("#design"), await click(page, "#run")], ["gc", "é"]);
  assert.deepEqual(await ownFiles(page), ["final.rkt", "gone.scm", "lib.scm", "shapes.clu"]);
});

test("a link runs with the files that it was made with, and a newer file replaces an older only if asked", async () => {
  const sender = await open();
  await pick(sender, { "base.scm": "(define who 1)", "lib.scm": '// (require "no.scm")\n(require "base.scm")', "main.scm": '(require "lib.scm") who' });
  await sender.click("#share");
  await sender.waitForSelector("#notice:has-text('It also holds lib.scm, base.scm.')");
  const page = await open();
  await pick(page, { "lib.scm": "(define who 2)", "mine&1.scm": '(require "lib.scm") who' });
  await page.goto(await sender.inputValue("#link"));
  await page.waitForSelector("#notice:has-text('link-1/main.scm')");
  assert.equal(await click(page, "#run"), "1");
  assertReplays(await saved(page, "#transcript"));
  for (const [reply, text, result] of [["Cancel", "(define who 3)", "2"], ["Keep both", "(define who 4)", "2"], ["Replace it", "(define who 5)", "5"]]) {
    await pick(page, { "lib.scm": text }, reply);
    await choose(page, "#file", "mine&1.scm");
    assert.equal(await click(page, "#run"), result, reply);
  }
  assertReplays(await saved(page, "#transcript"));
  await page.setInputFiles("#picker", { name: "lib.scm", mimeType: "text/plain", buffer: Buffer.from("1") });
  await page.waitForSelector("#clash");
  await assertAccessible(page);
});

test("a double click deletes one file, which Step through no longer finds", async () => {
  const page = await open();
  await pick(page, { "a.scm": '(require "b.scm")', "b.scm": "1" });
  await enter(page, "1");
  await page.dblclick("#delete");
  assert.deepEqual(await ownFiles(page), ["a.scm"]);
  await click(page, "#derive");
  assert.match(await page.textContent("#view"), /cannot read `b.scm`/);
});

test("with the storage full, one download has all 14 files", async () => {
  const page = await open();
  await page.evaluate(() => (Storage.prototype.setItem = null));
  const files = Object.fromEntries(Array.from({ length: 14 }, (_, index) => [`é${index}.scm`, `"é${index}"`]));
  await pick(page, files);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#rescue")]);
  const zipped = Object.entries(unzipSync(readFileSync(await download.path())));
  assert.deepEqual(Object.fromEntries(zipped.map(([name, bytes]) => [name, strFromU8(bytes)])), files);
});
