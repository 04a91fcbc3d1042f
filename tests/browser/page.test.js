// Drives the stepper page in headless Chromium. REFLANG names the binary, and CHROMIUM the browser.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const binary = process.env.REFLANG ?? join(root, "target/debug/reflang");
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath });
const folder = mkdtempSync(join(tmpdir(), "reflang-page-"));
const problems = [];
let pages = 0;

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
  assert.deepEqual(problems, []);
});

async function open(...args) {
  const file = join(folder, `${pages++}.html`);
  spawnSync(binary, ["step", ...args, "-o", file], { cwd: root });
  const page = await browser.newPage({ offline: true });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith("file:") || problems.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return page;
}

/** What the page shows at each step. */
function walk(page) {
  return page.evaluate(() => {
    const text = (id) => document.getElementById(id).textContent;
    return Array.from({ length: Number(document.getElementById("slider").max) + 1 }, () => {
      const cells = [...document.querySelectorAll(".cell")].map((cell) => [cell.firstChild.textContent, cell.offsetTop]);
      const seen = { marked: text("current"), rule: text("rule"), frames: text("frames"), output: text("output"), cells };
      document.getElementById("forward").click();
      return seen;
    });
  });
}

test("buttons, arrow keys and the slider move forwards and back", async () => {
  const page = await open("-e", "(deref (ref 1))");
  const at = async () => [await page.textContent("#counter"), await page.textContent("#current")];
  await page.click("#forward");
  assert.deepEqual(await at(), ["Step 2 of 6", "(ref 1)"]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual(await at(), ["Step 3 of 6", "1"]);
  await page.fill("#slider", "4");
  assert.equal(await page.textContent("#rule"), "DerefExp gives 1\nheap: deref loc:0 = 1");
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
  assert.deepEqual(last.cells.map(([title]) => title), ["loc:0 · freed", "loc:1 · lost", "loc:2"]);
  for (const { cells } of steps) cells.forEach(([, top], row) => assert.equal(top, last.cells[row][1]));
  assert.equal(last.marked, "(deref a)");
  assert.match(last.rule, /^Error:null/);
  assert.match(last.frames, /a = loc:0 \(dangling\)/);
});

test("a cell that an unfinished expression holds is not lost", async () => {
  const steps = await walk(await open("-e", "(define (id x) x) (define l (list (ref 1) (id (ref 2)) (map (lambda (n) (ref n)) (list 3 4))))"));
  assert.equal(steps.at(-1).cells.length, 4);
  assert.deepEqual(steps.flatMap(({ cells }) => cells.filter(([title]) => title.includes("lost"))), []);
});

test("calls show their variables, and output appears when it is printed", async () => {
  const steps = await walk(await open("-e", '(define (f n) (display n) (+ 1 (if (= n 0) 0 (f (- n 1))))) (f 1)'));
  assert.ok(steps.some(({ frames, output }) => /^call of fn = 0call of fn = 1/.test(frames) && output === "1"));
  assert.deepEqual([steps[0].output, steps.at(-1).output], ["", "10\n2\n"]);
});

test("users' text stays text", async () => {
  const text = "</script><img src=x onerror=document.title=1><!-- é 😀 /* style */";
  const page = await open("-e", `(display "${text}") (ref "<img src=x>")`);
  const steps = await walk(page);
  assert.ok(steps.at(-1).output.startsWith(text));
  assert.ok(steps.some(({ marked }) => marked === '(ref "<img src=x>")'));
  assert.deepEqual([await page.locator("img").count(), await page.title()], [0, "RefLang stepper"]);
});

test("a long recording stops at its limit, says so, and draws only the cells in sight", async () => {
  const page = await open("--max-steps", "10000", "-e", "(define (grow r) (grow (ref r))) (grow 0)");
  assert.match(await page.textContent("#notice"), /limit of 10,000 steps/);
  await page.keyboard.press("End");
  assert.equal(await page.textContent("#counter"), "Step 10001 of 10001");
  assert.ok((await page.locator(".cell").count()) < 100);
});

test("a TinyC program is stepped in its own text", async () => {
  const steps = await walk(await open("examples/swap.tc"));
  assert.ok(steps.some(({ marked }) => marked === "*x = *y"));
  assert.ok(steps.at(-1).cells.some(([title]) => title === "loc:4 (tmp) · freed"));
});

test("an empty program has a page too", async () => {
  assert.equal(await (await open("-e", "")).textContent("#rule"), "The program has finished.");
});
