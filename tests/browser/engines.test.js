// What must hold in every engine: running, stopping, depth, saving and two tabs.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { ENGINES, until } from "./engines.js";
import { playground, scratch } from "./places.js";

const SUM = "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))";

function emptyStorage() {
  if (location.search === "?empty" && !sessionStorage.getItem("emptied")) localStorage.clear();
  sessionStorage.setItem("emptied", "yes");
}

/** A copy of the page in which `script` runs first. */
function pageWith(name, script) {
  const file = join(scratch, `${name}.html`);
  writeFileSync(file, readFileSync(playground, "utf8").replace("<title>", () => `<script>(${emptyStorage})(); (${script})()</script><title>`));
  return pathToFileURL(file).href;
}

const usual = pageWith("usual", () => {});
const blocked = pageWith("blocked", () => {
  for (const area of ["localStorage", "sessionStorage"]) {
    Object.defineProperty(window, area, { get: () => { throw new DOMException("denied", "SecurityError"); } });
  }
});
const withOneStack = pageWith("one-stack", () => {
  const Original = Blob;
  window.Blob = class extends Original {
    constructor(parts, options) {
      super(options?.type === "text/javascript" ? ["delete WebAssembly.promising;", ...parts] : parts, options);
    }
  };
});

const text = (tab, selector) => tab.evaluate((it) => [...document.querySelectorAll(it)].map((part) => part.textContent).join("\n"), selector);
const ready = (tab) => until(() => tab.evaluate(() => document.body?.dataset.state === "ready"));
const shows = (tab, selector, words) => until(async () => (await text(tab, selector)).includes(words), `${words} in ${selector}`);
const stored = (tab) =>
  tab.evaluate(() => Object.entries(localStorage).filter(([key]) => key.includes("/file/")).map(([, value]) => JSON.parse(value).text).sort());
const choose = (tab, id, value) =>
  tab.evaluate((id, value) => Object.assign(document.getElementById(id), { value }).dispatchEvent(new Event("change")), id, value);

/** Replaces the editor's text, and in the same instant presses the button, if one is named. */
const write = (tab, program, button = "") =>
  tab.evaluate((program, button) => {
    const editor = document.querySelector(".cm-content");
    editor.focus();
    getSelection().selectAllChildren(editor);
    document.execCommand("insertText", false, program);
    document.getElementById(button)?.click();
  }, program, button);

async function answer(tab, work) {
  await tab.evaluate(() => document.getElementById("log").replaceChildren());
  await work();
  await ready(tab);
  return (await text(tab, "#log pre:not(.input, .remark)")).trimEnd();
}

/** Firefox's driver may come back while the old page is still there, if that page has asked whether to leave. */
async function reload(tab) {
  await tab.evaluate(() => (document.body.dataset.state = "leaving"));
  await tab.reload();
  await ready(tab);
}

const enter = (tab, entry) => answer(tab, () => tab.type("#entry", `${entry}\n`));

/** The processor time, in hundredths of a second, that a process and all that it started have used. */
function timeUsed(root) {
  const status = (pid) => {
    try {
      return [[pid, readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ").map(Number)]];
    } catch {
      return [];
    }
  };
  const all = new Map(readdirSync("/proc").map(Number).filter(Boolean).flatMap(status));
  const isInside = (pid) => pid === root || (all.has(pid) && isInside(all.get(pid)[1]));
  return [...all].filter(([pid]) => isInside(pid)).reduce((sum, [, fields]) => sum + fields[11] + fields[12], 0);
}

for (const [engine, launch] of Object.entries(ENGINES)) {
  describe(engine, () => {
    let browser;
    const tabs = [];
    before(async () => (browser = await launch()));
    after(() => browser.close());
    afterEach(async () => {
      for (const tab of tabs.splice(0)) await tab.close();
    });

    async function open(address = usual) {
      const tab = await browser.newTab();
      await tab.goto(tabs.push(tab) === 1 ? `${address}?empty` : address);
      await ready(tab);
      return tab;
    }

    test("the opening example has run, and Run takes the text as it is at that instant", async () => {
      const tab = await open();
      assert.match(await text(tab, "#picture"), /score.*same/s);
      assert.equal(await enter(tab, "(deref score)"), "11");
      assert.equal(await answer(tab, () => write(tab, "(+ 1 1)", "run")), "2");
      assert.equal(await answer(tab, () => write(tab, "(+ 20 20)", "run")), "40");
    });

    test("Stop ends the computation, and Run does not wait for it", async () => {
      const tab = await open();
      await enter(tab, "(define kept 5)");
      await tab.type("#entry", "(begin (display (* 7 111)) (while #t))\n");
      await shows(tab, "#log", "777");
      await answer(tab, () => tab.click("#stop"));
      let seconds = 0;
      await until(async () => {
        assert.ok(seconds++ < 20, "the worker goes on");
        const before = timeUsed(browser.pid);
        await sleep(1000);
        return timeUsed(browser.pid) - before < 15;
      }, "the browser to rest");
      assert.equal(await enter(tab, "kept"), "5");
      await write(tab, "(display (* 8 111)) (while #t)", "run");
      await shows(tab, "#log", "888");
      assert.equal(await answer(tab, () => write(tab, "(+ 3 4)", "run")), "7");
    });

    test("a recursion 1,000 deep runs on the engine's one stack, and a deeper one blames the browser", async (context) => {
      const tab = await open(withOneStack);
      await enter(tab, SUM);
      assert.equal(await enter(tab, "(sum 1000)"), "500500");
      assert.equal(await enter(tab, "(length (map abs (range 0 1000)))"), "1000");
      const error = await enter(tab, "(sum 1000000)");
      assert.match(error, /^Error: recursion too deep for this browser.*in `sum`.*base case.*browser's limit is low/s);
      context.diagnostic(`${engine} holds ${error.match(/\((\S+) times\)/)[1]} calls`);
      assert.equal(await enter(tab, "(sum 3)"), "6");
    });

    test("an engine that lends stacks goes far deeper", async (context) => {
      const tab = await open();
      if (!(await tab.evaluate(() => "promising" in WebAssembly))) return context.skip("it lends none");
      assert.equal(await enter(tab, `${SUM} (sum 99990)`), "4.999050045E9");
    });

    test("a reload keeps the file, the session and the unfinished entry", async () => {
      const tab = await open();
      await write(tab, "(define mine 1)");
      await enter(tab, "(define r (ref 6))");
      await tab.type("#entry", "(deref ");
      await reload(tab);
      assert.equal(await text(tab, ".cm-line"), "(define mine 1)");
      assert.equal(await enter(tab, "r)"), "6");
    });

    test("a tab follows the other's edits, options and deletions, and each can make a new file", async () => {
      const first = await open();
      await write(first, "1");
      await until(async () => (await stored(first)).length > 0);
      const second = await open();
      assert.equal(await text(second, ".cm-line"), "1");
      await write(first, "11");
      await shows(second, ".cm-line", "11");
      await write(second, "22");
      await shows(first, ".cm-line", "22");
      await choose(second, "design", "gc");
      await until(() => first.evaluate(() => document.getElementById("design").value === "gc"));
      assert.match(await answer(first, () => write(first, "(free (ref 1))", "run")), /^Error/);
      await shows(second, ".cm-line", "free");
      await second.click("#delete");
      await shows(first, "#notice", "Another tab has deleted");
      for (const tab of [first, second]) await tab.click("#new");
      await write(first, "33");
      await write(second, "44");
      await until(async () => String(await stored(first)) === "33,44");
      assert.deepEqual([await text(first, ".cm-line"), await text(second, ".cm-line")], ["33", "44"]);
    });

    test("with the storage full, a file outlasts a change of language and a reload", async () => {
      const tab = await open();
      const program = "int x = 1; // long enough not to fit in any gap".repeat(40);
      await write(tab, program);
      await until(async () => (await stored(tab)).length > 0);
      await tab.evaluate(() => {
        for (let [size, count] = [1 << 22, 0]; size >= 1; ) {
          try {
            localStorage.setItem(`filler${count++}`, "x".repeat(size));
          } catch {
            size >>= 1;
          }
        }
      });
      await answer(tab, () => choose(tab, "language", "tinyc"));
      await write(tab, `${program} ${program}`);
      await shows(tab, "#unsaved:not([hidden])", "cannot save welcome.tc");
      assert.deepEqual(await stored(tab), [program]);
      await reload(tab);
      assert.equal(await text(tab, ".cm-line"), `${program} ${program}`);
    });

    test("with the storage blocked, the page says so, runs, and outlasts a reload", async () => {
      const tab = await open(blocked);
      assert.equal(await answer(tab, () => write(tab, "(define a 9) a", "run")), "9");
      await shows(tab, "#unsaved:not([hidden])", "cannot save welcome.scm");
      await reload(tab);
      assert.deepEqual([await text(tab, ".cm-line"), await enter(tab, "a")], ["(define a 9) a", "9"]);
    });
  });
}
