// Drives the stepper page in headless Chromium.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertAccessible, binary, newPage, root, scratch } from "./support.js";

let pages = 0;

async function open(...args) {
  const file = join(scratch, `${pages++}.html`);
  spawnSync(binary, ["step", ...args, "-o", file], { cwd: root });
  const page = await newPage();
  await page.goto(pathToFileURL(file).href);
  return page;
}

const marked = async (page) => (await page.locator("mark").allTextContents()).join("\n");
const FACTORIAL = "(define (f n)\n  (if (= n 0)\n      (ref 1)\n      (list (f (- n 1)))))\n(f 2)\n(+ 1 2)";

/** What the page shows at each step. */
function walk(page) {
  return page.evaluate(() => {
    const text = (id) => document.getElementById(id).textContent;
    return Array.from({ length: Number(document.getElementById("slider").max) + 1 }, () => {
      const all = (selector) => [...document.querySelectorAll(selector)];
      const cells = all(".box:not(.frame) .title").map((title) => [title.textContent, title.getAttribute("x") + "," + title.getAttribute("y")]);
      const frames = all(".frame .title, .field").map((part) => part.textContent).join(" ");
      const seen = { marked: all("mark").map((mark) => mark.textContent).join("\n"), rule: text("rule"), frames, output: text("output"), cells };
      document.getElementById("forward").click();
      return seen;
    });
  });
}

test("buttons, arrow keys and the slider move forwards and back", async () => {
  const page = await open("-e", "(deref (ref 1))");
  const at = async () => [await page.textContent("#counter"), await marked(page)];
  await page.click("#forward");
  assert.deepEqual(await at(), ["Step 2 of 6", "(ref 1)"]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await at(), ["Step 3 of 6", "1"]);
  await page.fill("#slider", "4");
  assert.equal(await page.textContent("#rule"), "`deref` gives 1\nheap: deref loc:0 = 1");
  assert.equal(await page.textContent("#rule-name"), "DerefExp");
  assert.equal(await page.textContent("mark .Builtin"), "deref");
  await page.keyboard.press("ArrowLeft");
  await page.click("#back");
  assert.deepEqual(await at(), ["Step 3 of 6", "1"]);
  assert.equal(await page.locator(".cell").count(), 0);
});

test("the lecture's two aliasing examples show their different orders", async () => {
  const operations = async (sum) => {
    const steps = await walk(await open("-e", `(let ((loc (ref 10))) (let ((loc2 loc)) ${sum}))`));
    return steps.flatMap(({ rule }) => rule.match(/(?<=heap: ).*/g) ?? []);
  };
  assert.deepEqual(await operations("(+ (set! loc 1) (deref loc2))"), ["ref loc:0 = 10", "set! loc:0 = 1", "deref loc:0 = 1"]);
  assert.deepEqual(await operations("(+ (deref loc2) (set! loc 1))"), ["ref loc:0 = 10", "deref loc:0 = 10", "set! loc:0 = 1"]);
});

test("freed and lost cells stay in sight and in place", async () => {
  const steps = await walk(await open("-e", "(define a (ref 1)) (begin (ref 2) 0) (free a) (define b (ref 3)) (deref a)"));
  const last = steps.at(-1);
  assert.deepEqual(last.cells.map(([title]) => title), ["loc:0 freed", "loc:1 lost", "loc:2"]);
  for (const { cells } of steps) cells.forEach(([, top], row) => assert.equal(top, last.cells[row][1]));
  assert.equal(last.marked, "(deref a)");
  assert.match(last.rule, /^Error:null/);
});

test("a cell that an unfinished expression holds is not lost", async () => {
  const steps = await walk(await open("-e", "(define (id x) x) (define l (list (ref 1) (id (ref 2)) (map (lambda (n) (ref n)) (list 3 4))))"));
  assert.equal(steps.at(-1).cells.filter(([title]) => title.startsWith("loc:")).length, 4);
  assert.deepEqual(steps.flatMap(({ cells }) => cells.filter(([title]) => title.includes("lost"))), []);
});

test("calls show their variables, and output appears when it is printed", async () => {
  const steps = await walk(await open("-e", '(define (f n) (display n) (+ 1 (if (= n 0) 0 (f (- n 1))))) (f 1)'));
  assert.ok(steps.some(({ frames, output }) => /^f n1 ▶ f n0/.test(frames) && output === "1"));
  assert.deepEqual([steps[0].output, steps.at(-1).output], ["", "10\n2\n"]);
});

test("users' text stays text", async () => {
  const text = "</script><img src=x onerror=document.title=1><!-- é 😀 /* style */";
  const page = await open("-e", `(display "${text}") (ref "<img src=x>")`);
  const steps = await walk(page);
  assert.ok(steps.at(-1).output.startsWith(text));
  assert.ok(steps.some(({ marked }) => marked === '(ref "<img src=x>")'));
  assert.deepEqual([await page.locator("img").count(), await page.title()], [0, "reflang stepper"]);
});

test("a long recording stops at its limit, says so, and counts the cells that it leaves out", async () => {
  const page = await open("--max-steps", "10000", "-e", "(define (grow r) (grow (ref r))) (grow 0)");
  assert.match(await page.textContent("#notice"), /limit of 10,000 steps/);
  await page.keyboard.press("End");
  assert.equal(await page.textContent("#counter"), "Step 10001 of 10001");
  assert.match(await page.textContent("#picture"), /left out: [\d,]+ cells/);
});

test("a TinyC program is stepped in its own text", async () => {
  const steps = await walk(await open("examples/swap.tc"));
  assert.ok(steps.some(({ marked }) => marked === "*x = *y"));
  assert.ok(steps.some(({ frames }) => /a5 b7 .*swap2.*tmp5/.test(frames)));
});

test("an empty program has a page too", async () => {
  assert.equal(await (await open("-e", "")).textContent("#rule"), "The program has finished.");
});

test("over, out, the next change and a breakpoint each have a key", async () => {
  const page = await open("-e", FACTORIAL);
  const after = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return [await marked(page), (await page.textContent("#rule")).split("\n")[0]];
  };
  assert.deepEqual(await after("o", "o", "o"), ["(f 2)", "`f` gives ((loc:0))"]);
  assert.deepEqual(await after("Home", "h"), ["(ref 1)", "`ref` gives loc:0"]);
  assert.equal(await page.locator(".changed.cell").count(), 1);
  assert.deepEqual(await after("u"), ["(f (- n 1))", "`f` gives loc:0"]);
  await page.click(".line:nth-child(4) span");
  const stops = [];
  for (const key of ["Home", "c", "c", "c"]) stops.push((await after(key))[0]);
  assert.deepEqual(stops.slice(1), ["(list (f (- n 1)))", "(list (f (- n 1)))", ""]);
  await after("Home", "c", "b", "Home", "c");
  assert.equal(await page.textContent("#rule"), "The program has finished.");
});

test("the address names the step", async () => {
  const page = await open("-e", FACTORIAL);
  await page.keyboard.press("h");
  await page.waitForURL(/#step=\d\d/);
  const linked = await newPage();
  await linked.goto(page.url());
  assert.equal(await marked(linked), "(ref 1)");
});

test("everything is in view on a laptop and a phone, and accessible in both colour schemes", async () => {
  const page = await open("tests/data/pictures/dangling.scm");
  await page.keyboard.press("End");
  await page.click(".line:nth-last-child(2) button");
  for (const [width, height, colorScheme] of [[1366, 680, "light"], [390, 780, "dark"]]) {
    await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme });
    await page.keyboard.press("End");
    for (const part of ["mark", "#rule", "#heap"]) {
      const box = await page.locator(part).first().boundingBox();
      assert.ok(box.y >= 0 && box.y + box.height <= height && box.x + box.width <= width, `${part} at ${width}`);
    }
    await assertAccessible(page);
  }
});

test("no box ever moves", async () => {
  for (const name of readdirSync(join(root, "tests/data/pictures")).filter((name) => !name.includes("15"))) {
    const places = new Map();
    for (const { cells } of await walk(await open(`tests/data/pictures/${name}`))) {
      for (const [title, place] of cells.filter(([title]) => title.includes("loc:"))) {
        const cell = title.split(" ")[0];
        assert.equal(places.get(cell) ?? place, place, `${cell} in ${name}`);
        places.set(cell, place);
      }
    }
  }
});

test("an IMP call shows the copy in and the copy out, in the user's own names", async () => {
  const steps = await walk(await open("--lang", "imp", "-e", "let var a : int; proc p(value result x : int) ~ x := x + 1 in a := 1; p(var a)"));
  const copies = steps.filter(({ rule }) => /^copy-/.test(rule)).map(({ rule, marked }) => [marked, rule]);
  assert.deepEqual(copies, [
    ["value result x : int", "copy-in: x gets a location, with a copy of 1\nheap: x is new, and is 1"],
    ["value result x : int", "copy-out: x's value, 2, is copied to the caller's variable\nheap: a becomes 2"],
  ]);
  assert.doesNotMatch(JSON.stringify(steps), /loc:|Exp|caller-/);
});

const entries = (page) => page.locator("#history li span").allTextContents();

test("a click on a cell lists its history, and each entry leads to its step", async () => {
  const page = await open("-e", "(define a (ref 1))\n(define (bump r)\n  (set! r (+ (deref r) 1)))\n(bump a)\n(bump a)\n(free a)");
  await page.keyboard.press("End");
  await page.click(".gone");
  assert.deepEqual(await entries(page), ["made, holding 1", "written: 1 → 2", "written: 2 → 3", "freed"]);
  assert.deepEqual((await page.textContent("#history ol")).match(/line \d/g), ["line 1", "line 3", "line 3", "line 6"]);
  await page.click("#history li:nth-child(2) button");
  assert.match(await page.textContent("#rule"), /heap: set! loc:0 = 2/);
  await assertAccessible(page);
});

test("the keyboard reaches a history, and the heap key goes backwards", async () => {
  const page = await open("-e", "(define a (ref 1)) (define b (ref 5)) (set! b 6) (set! a 2) (set! b 7)");
  const after = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return marked(page);
  };
  assert.equal(await after("End", "Shift+H", "Shift+H"), "(set! a 2)");
  assert.equal(await after("l", "l", "ArrowDown"), "(set! b 7)");
  assert.equal(await after("ArrowUp", "ArrowUp"), "(ref 5)");
  await after("Escape");
  assert.ok(await page.isHidden("#history"));
  await after("Shift+Tab", "Enter");
  assert.deepEqual(await entries(page), ["made, holding 1", "written: 1 → 2"]);
});

test("in each language, a history is the one that `:why` gives", async () => {
  const cases = [
    ["reflang", "(define a (array 1 2)) (array-set! a 1 (list 3)) (array-push! a 4) (array-remh! a)", "a", "array@loc:0"],
    ["tinyc", "int a = 1; int* p = &a; *p = 2; a = a + 5;", "a", "a"],
    ["while", "x := 1; while x < 3 do x := x + 1", "x", "x"],
    ["imp", "skip; let var a : int; proc p(var x : int) ~ x := x + 1 in a := 1; p(var a)", "loc:0", "a"],
    ["clu", "a: array[int] := array[int]$new() array[int]$addh(a, 1) a[1] := 2", "a", "the array"],
  ];
  for (const [lang, program, subject, name] of cases) {
    const page = await open("--lang", lang, "-e", lang === "clu" ? `start_up = proc() ${program} end start_up` : program);
    await page.keyboard.press("End");
    // A variable is no longer drawn once its scope has ended.
    if (lang === "imp") for (const key of ["Shift+H", "Shift+H"]) await page.keyboard.press(key);
    await page.locator(`[aria-description="History of ${name}"]`).click({ force: true });
    const { stdout } = spawnSync(binary, [], { input: `:set lang ${lang}\n${program}\n:why ${subject}\n`, encoding: "utf8" });
    const expected = stdout.match(/(?<=^ +\d+\. ).*/gm);
    assert.deepEqual(await entries(page), expected, lang);
  }
});

test("each row of a deep recursion, and each cell of a reused location, has its own history", async () => {
  const deep = await open("--lang", "tinyc", "-e", "int f(int n) { int m = n * 10; if (n == 0) { return 1 / n; } return 1 + f(n - 1); } f(9);");
  await deep.keyboard.press("End");
  const rows = await deep.locator(".field[data-history]").all();
  assert.equal(rows.length, 12);
  for (const row of rows) {
    await row.click();
    assert.equal((await entries(deep)).at(-1).match(/\d+$/)[0], (await row.textContent()).slice(1));
  }
  const reused = await open("--reuse", "-e", "(define a (ref 1)) (free a) (define b (ref 2))");
  await reused.keyboard.press("End");
  await reused.click(".gone");
  assert.deepEqual(await entries(reused), ["made, holding 1", "freed"]);
  await reused.click(".cell .title");
  assert.deepEqual(await entries(reused), ["made, holding 2"]);
});
