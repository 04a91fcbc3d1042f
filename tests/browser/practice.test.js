// The playground's drills, in Chromium.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { choose, click, enter, open, pick, ready, write } from "./playing.js";
import { address, assertAccessible, binary, newPage, root, scratch } from "./support.js";

/** The turn that follows the answer. */
async function predict(page, text, key = "Enter") {
  await page.fill("#answer", text);
  await page.press("#answer", key);
  await ready(page);
  return page.locator("#lesson > div").last();
}

const said = async (...answer) => (await predict(...answer)).textContent();

/** Each drill's answer as its file has it, once `reflang test` has passed that file. */
function testedAnswers(file) {
  const run = spawnSync(binary, ["test", file], { encoding: "utf8" });
  assert.equal(run.status, 0, run.stdout + run.stderr);
  const drills = readFileSync(file, "utf8").split("$ :drill").slice(1);
  return drills.map((drill) => drill.split(/^\$ :(?:belief|rule)/m)[0].trimEnd().split("\n").at(-1));
}

test("a link opens a topic, which keeps its answers through a reload and any other link or file", async () => {
  const page = await newPage();
  await page.goto(`${address}#practice=Leaks`);
  await ready(page);
  assert.match(await (await predict(page, "0")).locator("svg").textContent(), /loc:0 lost/);
  assert.match(await said(page, "<b>7</b>", "Control+Enter"), /<b>7<\/b>/);
  const follow = async (topic) => {
    await page.evaluate((it) => new Promise((resolve) => (addEventListener("hashchange", resolve), (location.hash = `practice=${it}`))), topic);
    await ready(page);
  };
  const faulty = () => pick(page, { "bad.transcript": "$ :drill\n" });
  for (const interrupt of [() => page.reload(), () => follow("leaks"), () => follow("nothing"), faulty, () => follow("free").then(() => follow("leaks"))]) {
    await interrupt();
    await ready(page);
    assert.deepEqual(await page.locator("#lesson .typed").allTextContents(), ["> 0", "> <b>7</b>"]);
  }
});

test("Step through and Try show the program that was missed, and change nothing of the student's", async () => {
  const page = await open();
  await write(page, "(define mine 1)");
  await click(page, "#run");
  await pick(page, { "mine.transcript": "$ :drill a\n$ :set gc on\n$ (define first (ref 1))\n$ (deref first)\n1\n$ :drill b\n$ 2\n2\n" });
  await predict(page, "7");
  await click(page, "#step-drill");
  await page.frameLocator("iframe").getByText("first").first().waitFor();
  await page.click("#close");
  await click(page, "#try-drill");
  assert.equal(await enter(page, "(deref first)"), "1");
  assert.match(await page.textContent("#prompt-title"), /drill's session.*Java/);
  await enter(page, ":set strict on");
  await click(page, "#show-practice");
  assert.deepEqual([await page.inputValue("#design"), await enter(page, "(begin (free (ref 1)) mine)")], ["", "1"]);
});

test("the page agrees with `reflang test` on all our drills, whatever the open file's heap", async () => {
  const page = await open();
  await choose(page, "#design", "gc");
  await page.click("#show-practice");
  for (const name of readdirSync(join(root, "transcripts/practice"))) {
    const answers = testedAnswers(join(root, "transcripts/practice", name));
    await click(page, `#topic-list [value=${name.split(".")[0]}]`);
    // Each drill has a twin, which is asked at the end if the first was missed.
    for (const right of answers.filter((_, at) => at % 2 === 0)) {
      const turn = await predict(page, "31415");
      assert.ok((await turn.locator(".wrong").textContent()).includes(right.replaceAll("`", "")), `${name}: ${right}`);
      assert.equal(await turn.locator(".drawing svg").count(), 1, name);
    }
    for (const right of answers.filter((_, at) => at % 2 === 1)) assert.match(await said(page, right), /Right\./, `${name}: ${right}`);
  }
  assert.equal((await page.textContent("#topic-list")).match(/finished/g).length, 6);
});

test("the page agrees with `reflang test` on a teacher's file that loads another, and runs it off the page's thread", async () => {
  const files = {
    "lib.scm": "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))",
    "week.transcript": `$ :drill loop\n$ (while #t)\nError: stopped at the limit of 10,000,000 steps
$ :drill load\n$ :load lib.scm\n$ (sum 3)\n6\n$ :drill deep\n$ (require "lib.scm")\n$ (> (sum 5000) 1)\n#t\n`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(scratch, name), text);
  const page = await open();
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message.kind === "lesson") window.answersInWorker = message.answers.length;
      post.call(this, message);
    };
  });
  await pick(page, files);
  for (const right of testedAnswers(join(scratch, "week.transcript"))) assert.match(await said(page, right), /Right\./, right);
  assert.equal(await page.evaluate(() => window.answersInWorker), 3);
});

test("an opened file of drills is practised, and the pane is accessible", async () => {
  for (const [colorScheme, width, height] of [["light", 1366, 768], ["dark", 360, 700]]) {
    const page = await newPage();
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height });
    await open(page);
    await pick(page, { "mine.transcript": '// Mine\n$ :drill a\n$ (define r (ref 1))\n$ (deref r)\n1\n$ :belief 2 "<i>No</i>."\n$ :drill b\n$ 1\n1\n' });
    assert.match(await (await predict(page, "2")).textContent(), /<i>No<\/i>/);
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  }
});

test("the answer box says when an explanation has pushed the next question out of sight", async () => {
  const page = await newPage();
  await page.setViewportSize({ width: 1366, height: 500 });
  await page.goto(`${address}#practice=leaks`);
  await ready(page);
  await predict(page, "7");
  assert.match(await page.getAttribute("#answer", "placeholder"), /Scroll down/);
  await page.locator("#practice-text").evaluate((text) => (text.scrollTop = text.scrollHeight));
  await page.waitForSelector('#answer[placeholder="Your answer"]');
});
