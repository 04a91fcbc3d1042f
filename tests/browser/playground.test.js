// Drives the page that `web/build` has written: its prompt, its editor and its tutorial.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { answer, assertReplays, choose, click, enter, open, program, ready, saved, type, visit, write } from "./playing.js";
import { address, assertAccessible, binary, newPage, root } from "./support.js";

const DEEP = "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))";

test("a first visit has run its program, and Run starts afresh", async () => {
  const page = await visit();
  assert.match(await page.textContent("#picture"), /score.*same/s);
  assert.equal(await enter(page, "(ref 1)"), "loc:4");
  assert.equal(await click(page, "#run"), "11\n11");
  await enter(page, "(set! chain (list))");
  assert.match(await page.textContent("#picture"), /loc:2 lost/);
  assert.match(await page.textContent("#verdict"), /^leak summary: 1 cell definitely lost/);
});

test("each transcript gives its answers", async () => {
  for (const name of readdirSync(join(root, "transcripts")).filter((name) => name.includes("."))) {
    const [page, text] = [await open(), readFileSync(join(root, "transcripts", name), "utf8")];
    // A file may hold a derivation in an earlier notation, so those are left to the replay below.
    const pasted = text.slice(text.search(/^\$/m)).replace(/^(\$ :derive .*\n(?: .*\n)*)(?:(?!\$).*\n)*/gm, "$1").trimEnd();
    // Playwright's way to fill a field is very slow for thousands of lines.
    await page.evaluate((value) => void (document.getElementById("entry").value = value), pasted);
    await answer(page, () => page.press("#entry", "Enter"));
    // A pasted session's answers are compared, and one that differs gets a warning.
    const parts = await page.locator("#log pre").allTextContents();
    const differences = parts.filter((part, at) => /pasted answer differs/.test(part) && !/too deep/.test(parts[at - 1]));
    assert.deepEqual(differences, [], name);
    const transcript = await saved(page, "#transcript");
    assertReplays(transcript);
    assert.equal(transcript.match(/^\$ |^\/\/ Left out/gm).length, text.match(/^\$/gm).length, name);
    await page.close();
  }
});

test("each of the tutorial's examples gives what the text says, whatever is done between two, and changes nothing else", async () => {
  const page = await visit();
  const blocks = [...readFileSync(join(root, "docs/tutorial.md"), "utf8").matchAll(/```transcript\n(.*?)```/gs)].map(([, block]) => block);
  await enter(page, "(define mine 1)");
  await page.click("#show-tutorial");
  const meddlings = [() => enter(page, ":reset"), () => choose(page, "#language", "tinyc"), () => {}, () => click(page, "#run")];
  for (const index of [...blocks.keys(), 1]) {
    const shown = await answer(page, () => page.locator(".example button").nth(index).click());
    const inputs = (await page.locator(".example:has(button) pre").nth(index).textContent()).split("\n");
    // As in any transcript, the indented explanation of an error is not compared.
    const lines = (text) => text.split("\n").filter((line) => !inputs.includes(line) && !/^( |\d+ +\||$)/.test(line));
    assert.deepEqual(lines(shown), lines(blocks[index]));
    assert.equal(await page.textContent("#session-name"), "The tutorial's session");
    if (index < 3) await meddlings[index]();
  }
  await click(page, "#show-tutorial");
  assert.deepEqual([await enter(page, "mine"), await page.textContent("#session-name")], ["1", "Session of examples/welcome.scm"]);
});

test("what the page says of its commands is true there, and in each language", async () => {
  const page = await open();
  assert.equal(await enter(page, ":step (+ 1 2)"), "3");
  assert.match(await page.frameLocator("iframe").locator("#counter").textContent(), /^Step 1 of/);
  await page.click("#close");
  assertReplays(await saved(page, "#transcript"));
  await enter(page, ":quit");
  assert.match(await page.textContent("#log"), /close the tab/);
  await page.keyboard.press("Control+s");
  assert.match(await page.textContent("#notice"), /kept in this browser/);
  await write(page, "(+ 1");
  assert.equal(await click(page, "#step"), "");
  assert.match(await page.textContent("#view"), /Steps of welcome.scm.*Error/s);
  await page.click("#close");
  await write(page, "$ (+ 1 2)\n3\n$ (display 1)\n1\nError: none");
  assert.doesNotMatch(await click(page, "#run"), /reflang test(?!.*installed reflang)/s);
  for (const lang of ["tinyc", "while", "imp", "clu", "off"]) {
    await choose(page, "#language", lang);
    const [, sample] = (await page.getAttribute("#entry", "placeholder")).match(/^Try (.*) or :help/);
    assert.doesNotMatch(await enter(page, sample), /Error/, sample);
    assert.equal(await page.isHidden("#derive"), lang === "clu");
  }
});

test("the prompt indents, completes and recalls", async () => {
  const page = await open();
  const keys = async (...presses) => {
    for (const press of presses) await (/^[A-Z]/.test(press) ? page.keyboard.press(press) : page.keyboard.type(press));
    return page.inputValue("#entry");
  };
  await page.focus("#entry");
  assert.equal(await keys("(define (triple n)", "Enter", "(* 3 n))"), "(define (triple n)\n  (* 3 n))");
  await answer(page, () => keys("Enter"));
  assert.equal(await keys("(tri", "Tab", " 2)"), "(triple 2)");
  assert.equal(await answer(page, () => keys("Enter")), "6");
  assert.equal(await keys("(d", "ArrowUp"), "(define (triple n)\n  (* 3 n))");
  assert.equal(await keys("ArrowDown"), "(d");
  await page.fill("#entry", ":load examples/link");
  assert.equal(await keys("Tab"), ":load examples/linked-list.scm");
  await keys("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.id), "earlier");
});

test("neither Stop nor a reload loses the text, the history or the definitions", async () => {
  const page = await open();
  await write(page, "(define mine 1)\n(while #t (display 1))");
  await type(page, "(define r (ref 5))\n(set! r 6)\n(begin (set! r 7) (display (* 111 7)) (while #t))");
  await page.waitForSelector("#log :text('777')");
  await click(page, "#stop");
  await page.click("#run");
  await page.waitForSelector("#log :text('not shown')");
  await answer(page, () => page.keyboard.press("Escape"));
  assert.equal(await enter(page, "(deref r)"), "6");
  await type(page, "(while #t)");
  await page.reload();
  await ready(page);
  assert.equal(await program(page), "(define mine 1)\n(while #t (display 1))");
  assert.equal(await enter(page, "(list r (deref r))"), "(loc:0 6)");
  await page.fill("#entry", "(w");
  await page.press("#entry", "ArrowUp");
  assert.equal(await page.inputValue("#entry"), "(while #t)");
  assertReplays(await saved(page, "#transcript"));
});

test("the debugger shows its moment, and outlasts Stop and a reload; a rebuild asks no `:why` again", async () => {
  const page = await open();
  await enter(page, "(define r (ref 1)) (define (drop cell) (free cell) (deref cell)) (drop r)");
  assert.match(await enter(page, ":why r"), /made, holding 1.*freed/s);
  await enter(page, ":debug");
  assert.match(await page.textContent("#picture"), /drop.*loc:0 freed/s);
  await enter(page, ":rewind cell");
  await enter(page, ":back");
  const moment = async () => [await page.textContent("#sign"), await page.textContent("#picture"), await enter(page, "(deref cell)")];
  const before = await moment();
  assert.deepEqual([before[0], before[2]], ["debug$ ", "1"]);
  assert.ok(await page.isVisible("#debugging"));
  await type(page, "(while #t)");
  await page.waitForSelector("#log pre:last-child:has-text('while')");
  await click(page, "#stop");
  assert.deepEqual(await moment(), before);
  await page.reload();
  await ready(page);
  assert.deepEqual(await moment(), before);
  await enter(page, ":quit");
  await page.reload();
  await ready(page);
  assert.equal(await page.textContent("#sign"), "$ ");
  assert.equal(await page.locator("#log .input").count(), 1);
  assertReplays(await saved(page, "#transcript"));
});

test("the page says what runs, what waits, and what Stop has done", async () => {
  const page = await visit();
  await write(page, "(define a (ref 1))\n(define (spin n)\n  (spin (+ n 1)))\n(spin 0)");
  await page.click("#run");
  await page.waitForSelector("#status:has-text('Running welcome.scm')");
  await page.waitForTimeout(1000);
  await click(page, "#stop");
  assert.match(await page.textContent("#log"), /Stopped.*ine 3 of welcome.scm was running.*earlier session, of examples.welcome.scm/);
  await type(page, "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))\n(fib 33)\n(while #t)\n(define b 1)\n(define c 2)");
  await page.waitForSelector("#status:has-text('Running (while #t)')");
  await type(page, "(deref score)");
  assert.match(await page.textContent("#status"), /1 more request waits/);
  const answers = await answer(page, async () => {
    await page.click("#stop-here");
    assert.match(await page.textContent("#status"), /Bringing the session back/);
  });
  assert.equal(answers, "11");
  assert.match(await page.textContent("#log"), /The 2 lines after it have not run/);
});

test("the prompt shows its own language, heap and file, and says when Run would use others", async () => {
  const page = await visit();
  const heading = async () => [await page.textContent("#prompt-title"), await page.isVisible("#other-options")];
  await choose(page, "#design", "gc");
  await enter(page, ":reset");
  assert.deepEqual(await heading(), ["Session with no file · RefLang · heap “Java: collected”", false]);
  assert.match(await enter(page, "(free (ref 1))"), /^Error/);
  await choose(page, "#file", "examples/sharing.clu");
  assert.deepEqual(await heading(), ["Session with no file · RefLang · heap “Java: collected”", true]);
  await click(page, "#run");
  await choose(page, "#file", "examples/swap.scm");
  assert.deepEqual(await heading(), ["Session of examples/sharing.clu · CLU · heap “CLU: collected, typed”", true]);
  await click(page, "#use-options");
  assert.deepEqual([await enter(page, "(free (ref 1))"), await page.isVisible("#other-options")], ["", false]);
  await enter(page, ":set gc on\n:set strict on");
  assert.equal(await page.inputValue("#design"), "");
});

test("every example runs as it does on the command line, and its session replays", async () => {
  const page = await open();
  for (const name of readdirSync(join(root, "examples")).filter((name) => name.includes("."))) {
    await page.selectOption("#file", `examples/${name}`);
    const { stdout } = spawnSync(binary, [`examples/${name}`], { cwd: root, encoding: "utf8" });
    assert.equal(await click(page, "#run"), stdout.trimEnd(), name);
    assertReplays(await saved(page, "#transcript"));
  }
});

test("the choices of language and heap are the session's", async () => {
  const page = await open();
  await answer(page, () => page.selectOption("#design", "gc"));
  assert.match(await enter(page, "(free (ref 1))"), /^Error/);
  await enter(page, ":set gc off");
  assert.equal(await page.inputValue("#design"), "");
  await write(page, "int x = 2; x = x + 1;");
  await answer(page, () => page.selectOption("#language", "tinyc"));
  assert.equal(await click(page, "#run"), "x = 3\n=> 3");
  assert.equal(await enter(page, "x * 2"), "6");
  for (const [button, judgement] of [["#derive", /⇓ \(g1, 3\)/], ["#deriveStatic", /x ∈ V1/]]) {
    await click(page, button);
    assert.match(await page.textContent("#view-content"), judgement);
    await page.click("#close");
  }
  await click(page, "#step");
  await page.frameLocator("iframe").locator("#last").click();
  assert.match(await page.frameLocator("iframe").locator("#picture").textContent(), /x.*3/s);
});

test("the editor matches brackets, and marks mistakes where they are", async () => {
  const page = await open();
  await write(page, '(list "é😀)" 1)');
  await page.waitForFunction(() => document.querySelectorAll(".cm-matchingBracket").length === 2);
  await write(page, '"é😀" (let ((a)) a)');
  assert.equal(await page.textContent(".cm-lintRange-error"), "(a)");
  await write(page, '(require "examples/counter.scm") (define (f) (display nowhere) (tickets))');
  await page.waitForSelector(".cm-lintRange-error:has-text('nowhere')");
  assert.equal(await page.locator(".cm-lintRange-error").count(), 1);
  await write(page, '"é😀" (define r (ref 1)) (map free (list r)) (deref r)');
  await click(page, "#run");
  assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), "(deref r)");
});

test("calls nest to the stated depth, and past any limit there is an error and the session goes on", async () => {
  const page = await open();
  await enter(page, DEEP);
  assert.equal(await enter(page, "(sum 99990)"), "4.999050045E9");
  assert.match(await enter(page, "(sum 100001)"), /^Error: recursion too deep: the limit is 100,000.*in `sum`.*base case/s);
  assert.match(await enter(page, "(define (grow l) (grow (cons l l))) (grow 1)"), /^Error: out of memory.*this page's limit is fixed/s);
  assert.match(await enter(page, ":help keys"), /Esc.*stop the program/);
  assert.equal(await enter(page, `${"(+ 1 ".repeat(999)}1${")".repeat(999)}`), "1000");
  await enter(page, `(define (wide n) ${"(list ".repeat(900)}(wide n)${")".repeat(900)})`);
  assert.match(await enter(page, "(wide 1)"), /^Error: recursion too deep/);
  assert.equal(await enter(page, "(sum 3)"), "6");
  assertReplays(await saved(page, "#transcript"));
});

test("a second Esc, and a crash of the worker, lose nothing that had finished", async () => {
  const page = await newPage();
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      window.worker = this;
      post.call(this, message);
    };
  });
  await enter(await open(page), "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (define slow (fib 32))");
  for (const end of [() => page.keyboard.press("Escape"), () => page.evaluate(() => window.worker.onerror({ message: "gone" }))]) {
    await type(page, "(while #t)");
    await page.waitForSelector("#log pre:last-child:has-text('while')");
    await end();
    for (let presses = 0; presses < 10; presses++) await page.keyboard.press("Escape", { delay: 20 });
    await ready(page);
    assert.equal(await enter(page, "slow"), "2178309");
  }
  await page.fill("#entry", "(+ slow\n 1)");
  await page.keyboard.press("ArrowUp");
  assert.equal(await answer(page, () => page.keyboard.press("Control+Enter")), "2178310");
});

test("Tab indents, Esc lets it leave, and Ctrl-/ comments in each language", async () => {
  const page = await open();
  await write(page, "nonsense");
  await page.keyboard.press("Tab");
  assert.equal(await program(page), "  nonsense");
  await page.keyboard.press("Shift+Tab");
  for (const [lang, mark] of [["tinyc", "//"], ["while", "//"], ["imp", "!"], ["clu", "%"], ["off", "//"]]) {
    await answer(page, () => page.selectOption("#language", lang));
    await page.press(".cm-content", "Control+/");
    assert.equal(await program(page), `${mark} nonsense`);
    assert.doesNotMatch(await click(page, "#run"), /nonsense`/);
    await page.press(".cm-content", "Control+/");
  }
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.id), "run");
});

test("a laptop shows 20 lines, an error's first line and the verdict, and remembers the splitters", async () => {
  const page = await newPage();
  // What is left of 768 pixels under a browser's own bars.
  await page.setViewportSize({ width: 1366, height: 640 });
  await write(await visit(page), "1\n".repeat(40));
  const box = (selector) => page.locator(selector).first().boundingBox();
  assert.ok((await box("#editor")).height / (await box(".cm-line")).height > 21);
  await enter(page, `${"1 ".repeat(30)} (free score) (deref same)`);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const [log, error, verdict] = [await box("#log"), await box("#log .error"), await box("#verdict")];
  assert.ok(error.y >= log.y && error.y < log.y + 30 && verdict.y + verdict.height < 640);
  await enter(page, ":reset");
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const usual = await box("#log");

  const bar = await box("#program-width");
  await page.mouse.move(bar.x + 5, bar.y + 99);
  await page.mouse.down();
  await page.mouse.move(400, 300);
  await page.mouse.up();
  await page.press("#session-height", "ArrowDown");
  await page.reload();
  await ready(page);
  assert.ok(Math.abs((await box("#program-width")).x - 400) < 10);
  assert.ok((await box("#log")).height > usual.height + 10);
});

test("Esc and Back close the stepper, which saves its picture", async () => {
  const page = await open();
  for (const close of [() => page.keyboard.press("Escape"), () => page.goBack()]) {
    await click(page, "#step");
    await page.frameLocator("iframe").locator("#last").click();
    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("s")]);
    assert.match(readFileSync(await download.path(), "utf8"), /^<svg xmlns.*score.*<\/svg>$/s);
    await close();
    await page.waitForFunction(() => !document.getElementById("view").open && !history.state?.isView);
  }
});

test("at 1366×650 a use after free and a leak can be read whole, at once or after one click", async () => {
  const page = await newPage();
  await page.setViewportSize({ width: 1366, height: 650 });
  await visit(page);
  const isInView = (pane, words) =>
    page.evaluate(async ([pane, words]) => {
      await new Promise(requestAnimationFrame);
      const range = new Range();
      const nodes = document.createTreeWalker(document.querySelector(pane), NodeFilter.SHOW_TEXT);
      while (nodes.nextNode() && !nodes.currentNode.data.includes(words));
      if (!nodes.currentNode.data.includes(words)) return false;
      range.selectNode(nodes.currentNode);
      const line = range.getBoundingClientRect();
      const box = document.querySelector(pane).getBoundingClientRect();
      return line.height > 0 && line.top >= box.top && line.bottom <= Math.min(box.bottom, innerHeight);
    }, [pane, words]);
  await enter(page, "(set! chain (list))");
  for (const words of ["definitely lost", "last reference lost here"]) assert.ok(await isInView("#leaks", words), words);
  await page.click("#whole-leaks");
  for (const words of ["definitely lost: ", "leak summary"]) assert.ok(await isInView("#view-content", words), words);
  await page.click("#close");
  for (const input of ["(free score)", "(deref same)"]) await enter(page, input);
  for (const words of ["Error:null", "freed here", "used here", "still hold"]) assert.ok(await isInView("#log", words), words);
  await enter(page, ":help");
  await page.click("#whole-report");
  assert.ok(await isInView("#view-content", ":reset"));
});

test("on a phone, the answer and the picture follow the tutorial's example", async () => {
  const page = await newPage();
  await page.setViewportSize({ width: 390, height: 844 });
  await (await visit(page)).click("#show-tutorial");
  await answer(page, () => page.locator(".example button").first().click());
  const [example, log, picture] = await Promise.all([".example", "#log", "#picture"].map((it) => page.locator(it).first().boundingBox()));
  assert.ok(example.y < log.y && log.y - example.y - example.height < 150 && picture.y + picture.height <= 844);
  await click(page, "#show-tutorial");
  assert.equal(await enter(page, "(deref same)"), "11");
});

test("a user's text stays text", async () => {
  const [page, text] = [await open(), "</script><img src=x onerror=alert(1)><b>"];
  await page.goto(`${address}#${new URLSearchParams({ name: text, program: `(define r (ref "<b>${text}")) (error "${text}")` })}`);
  await page.waitForSelector("#notice:has-text('link')");
  assert.ok((await click(page, "#run")).includes(text));
  assert.match(await page.textContent("#picture"), /<b>/);
  await click(page, "#derive");
  await page.click("#close");
  await click(page, "#step");
  await page.frameLocator("iframe").locator("#last").click();
  for (const where of [page, page.frameLocator("iframe")]) assert.equal(await where.locator("img, b, i").count(), 0);
});

test("axe-core finds nothing, light or dark, on a laptop or a phone", async () => {
  for (const [colorScheme, width, height] of [["light", 1366, 768], ["dark", 1366, 768], ["light", 360, 700], ["dark", 360, 700]]) {
    const page = await newPage();
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height });
    await assertAccessible(await open(page));
    await click(page, "#run");
    await enter(page, "(free score) (deref same) (set! chain 1)");
    await page.fill("#entry", "(de");
    await page.click("#share");
    await assertAccessible(page);
    for (const id of ["#show-tutorial", "#new", "#delete", "#new"]) await page.click(id);
    await page.evaluate(() => (Storage.prototype.setItem = null));
    await write(page, "1");
    await page.click("#rename");
    for (const id of ["#tutorial", "#restore", "#unsaved", "#name"]) assert.ok(await page.isVisible(id), id);
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    await click(page, "#derive");
    await assertAccessible(page);
  }
});
