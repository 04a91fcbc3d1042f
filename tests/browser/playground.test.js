// Drives the page that `web/build` has written.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { address, assertAccessible, binary, newPage, root, scratch } from "./support.js";

const ready = (page) => page.waitForSelector("body[data-state=ready]");
const program = (page) => page.locator(".cm-line").allTextContents().then((lines) => lines.join("\n"));
const DEEP = "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))";

async function visit(page) {
  page ??= await newPage();
  await page.goto(address);
  await ready(page);
  return page;
}

/** The page of someone who has been before, and so has an empty session. */
async function open(page) {
  page ??= await newPage();
  await page.addInitScript(() => window === top && (localStorage["reflang/1/file"] ??= '"examples/welcome.scm"'));
  return visit(page);
}

/** What the log gains from `work`, but for the inputs. */
async function answer(page, work) {
  await page.evaluate(() => document.querySelectorAll("#log pre").forEach((part) => part.setAttribute("data-seen", "")));
  await work();
  await ready(page);
  return (await page.locator("#log pre:not([data-seen], .input, .remark)").allTextContents()).join("").trimEnd();
}

async function type(page, text) {
  await page.fill("#entry", text);
  await page.press("#entry", "Enter");
}

const enter = (page, text) => answer(page, () => type(page, text));
const click = (page, id) => answer(page, () => page.click(id));
const write = (page, text) => page.fill(".cm-content", text);

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path(), "utf8");
}

/** `reflang test` must pass it, in a folder that holds nothing else of the page's. */
function assertReplays(transcript) {
  writeFileSync(join(scratch, "session.transcript"), transcript);
  const run = spawnSync(binary, ["test", "session.transcript"], { cwd: scratch, encoding: "utf8" });
  assert.equal(run.status, 0, run.stdout + run.stderr);
}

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
    // A pasted session's answers are compared, and one that differs gets a warning.
    await enter(page, text.slice(text.search(/^\$/m)).trimEnd());
    const parts = await page.locator("#log pre").allTextContents();
    const differences = parts.filter((part, at) => /pasted answer differs/.test(part) && !/too deep/.test(parts[at - 1]));
    assert.deepEqual(differences, [], name);
    const transcript = await saved(page, "#transcript");
    assertReplays(transcript);
    assert.equal(transcript.match(/^\$ |^\/\/ Left out/gm).length, text.match(/^\$/gm).length, name);
    await page.close();
  }
});

test("the tutorial reads the same, to the last note", async () => {
  const [page, tutorial] = [await open(), readFileSync(join(root, "docs/tutorial.md"), "utf8")];
  const session = [...tutorial.matchAll(/```transcript\n(.*?)```/gs)].map(([, block]) => block).join("");
  for (const exchange of session.split(/^\$ /m).slice(1)) {
    const [input, ...lines] = exchange.trimEnd().split("\n");
    assert.equal(await enter(page, input), lines.join("\n"));
  }
  await enter(page, ":load examples/linked-list.scm");
  assert.equal(await enter(page, ":step (add head (node 2))"), "(lambda ( op ) (if op fst snd))\nwrote reflang-step.html");
  assert.match(await page.frameLocator("iframe").locator("#counter").textContent(), /^Step 1 of/);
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
  assert.match(await page.textContent("#prompt-title"), /debugger/i);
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

test("files open as people save them, never over another, and save again", async () => {
  const page = await open();
  const pick = async (name, buffer) => {
    await page.setInputFiles("#picker", { name, mimeType: "text/plain", buffer });
    await page.waitForFunction(() => document.getElementById("picker").value === "");
  };
  await pick("given.scm", Buffer.from("\ufeff(define given 4)\r\n", "utf16le"));
  await pick("given.scm", Buffer.from('(require "given.scm")\n$ given'));
  assert.equal(await page.inputValue("#file"), "given-2.scm");
  assert.equal(await click(page, "#run"), "4");
  assert.equal(await saved(page, "#save"), '(require "given.scm")\n$ given');
  const transcript = await saved(page, "#transcript");
  assertReplays(transcript);
  await pick("a.pdf", Buffer.from("%PDF-1.4\n\0"));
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

test("calls nest to the stated depth, and past any limit there is an error and the session goes on", async () => {
  const page = await open();
  await enter(page, DEEP);
  assert.equal(await enter(page, "(sum 99990)"), "4.999050045E9");
  assert.match(await enter(page, "(sum 100001)"), /^Error: recursion too deep for this browser.*in `sum`/s);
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
  assert.deepEqual(await page.locator("optgroup[label='Your files'] option").allTextContents(), ["mine.while"]);
});

test("a file keeps its name, takes no other file's, and comes back after a deletion and a reload", async () => {
  const page = await open();
  await write(page, "1");
  await page.setInputFiles("#picker", { name: "hw.rkt", mimeType: "text/plain", buffer: Buffer.from("(+ 2 3)") });
  await page.waitForFunction(() => document.getElementById("file").value === "hw.rkt");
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
  await enter(page, `${"(ref 1) ".repeat(30)} (free score) (deref same)`);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const [log, error, verdict] = [await box("#log"), await box("#log .error"), await box("#verdict")];
  assert.ok(error.height > log.height && error.y >= log.y && error.y < log.y + 20 && verdict.y + verdict.height < 640);

  const bar = await box("#program-width");
  await page.mouse.move(bar.x + 5, bar.y + 99);
  await page.mouse.down();
  await page.mouse.move(400, 300);
  await page.mouse.up();
  await page.press("#session-height", "ArrowDown");
  await page.reload();
  await ready(page);
  assert.ok(Math.abs((await box("#program-width")).x - 400) < 10);
  assert.ok((await box("#log")).height > log.height + 10);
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

test("the tutorial's examples run on a click, in any order", async () => {
  const page = await visit();
  await page.click("#show-tutorial");
  const run = (index) => answer(page, () => page.locator(".example button").nth(index).click());
  assert.equal(await run(0), "loc:0\n11\n11");
  assert.match(await run(1), /^Error: `\+` expects a number, got the reference loc:0/);
  await click(page, "#run");
  assert.match(await run(4), /`score` and `same` still hold loc:0/);
  assert.equal(await run(0), "loc:0\n11\n11");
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

async function predict(page, text) {
  await page.fill("#answer", text);
  await page.press("#answer", "Enter");
  return page.locator("#lesson > div").last();
}

test("a link opens a practice topic, which outlasts a reload and is remembered when it is finished", async () => {
  const page = await newPage();
  await page.goto(`${address}#practice=leaks`);
  await ready(page);
  const believed = await predict(page, "0");
  assert.match(await believed.textContent(), /wrong belief scope-frees/);
  assert.match(await believed.locator("svg").textContent(), /loc:0 lost/);
  assert.match(await (await predict(page, "<b>7</b>")).textContent(), /Not <b>7<\/b>.*ref loc:0 = 3/s);
  await page.reload();
  await ready(page);
  assert.match(await page.textContent("#lesson"), /Question 3 of 7/);
  await answer(page, () => page.click("#answering [value=':try']"));
  assert.equal(await enter(page, "(deref (deref box))"), "2");
  await page.click("#answering [value=':step']");
  await page.frameLocator("iframe").getByText("(define box").first().waitFor();
  await page.keyboard.press("Escape");
  for (const right of ["1", "1", "2", "2"]) assert.match(await (await predict(page, right)).textContent(), /Right\./);
  await page.click("#answering [value=':skip']");
  assert.match(await page.textContent("#lesson"), /The end of.*The rules.*scope-frees/s);
  await page.reload();
  await ready(page);
  await page.click("#show-practice");
  assert.match(await page.textContent("#topic-list [value=leaks]"), /finished/);
  assert.doesNotMatch(await page.textContent("#topic-list [value=free]"), /finished/);
});

test("each practice topic can be taken rightly and wrongly", async () => {
  const page = await open();
  await page.click("#show-practice");
  for (const name of readdirSync(join(root, "transcripts/practice"))) {
    const text = readFileSync(join(root, "transcripts/practice", name), "utf8");
    const drills = text.split("$ :drill").slice(1).map((drill) => drill.match(/(.*)\n\$ :belief (.*?)(?: name=\S+)? "/));
    await page.click(`#topic-list [value=${name.split(".")[0]}]`);
    for (const [, , believed] of drills.filter((_, at) => at % 2 === 0)) {
      assert.equal(await (await predict(page, believed)).locator(".drawing svg").count(), 1, `${name}: ${believed}`);
    }
    for (const [, right] of drills.filter((_, at) => at % 2 === 1)) {
      assert.match(await (await predict(page, right)).textContent(), /Right\./, name);
    }
  }
  assert.equal((await page.textContent("#topic-list")).match(/finished/g).length, 6);
});

test("an opened file of drills is practised, and the pane is accessible", async () => {
  for (const [colorScheme, width, height] of [["light", 1366, 768], ["dark", 360, 700]]) {
    const page = await newPage();
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height });
    await open(page);
    const buffer = Buffer.from('// Mine\n$ :drill a\n$ (define r (ref 1))\n$ (deref r)\n$ :belief 2 "<i>No</i>."\n$ :drill b\n$ 1\n');
    await page.setInputFiles("input[type=file]", { name: "mine.transcript", mimeType: "text/plain", buffer });
    assert.match(await (await predict(page, "2")).textContent(), /<i>No<\/i>/);
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  }
});
