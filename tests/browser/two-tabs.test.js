// Seeded random work in two tabs that share a storage, which is sometimes full. It needs no browser.
// SEEDS sets how many sequences there are.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Area, EXAMPLES, Tab } from "./model.js";

const SEEDS = Number(process.env.SEEDS ?? 300);
const STEPS = 50;
const NAMES = ["a.scm", "lib.scm", "b.rkt", "c.tc", "ex3.1", "q1&2.scm"];

/** Park and Miller's generator. The result picks one of a list. */
function picker(seed) {
  let state = seed * 7919;
  return (list) => list[(state = (state * 48271) % 2147483647) % list.length];
}

/** Every text that is typed, opened or linked gets a word of its own, such as `w12`, by which it can be found again. */
const words = (texts) => new Set(texts.join(" ").match(/\bw\d+\b/g));
const texts = (tab) => [...tab.screen.files.map(({ text }) => text), ...tab.deleted()];

/** What `require` gets, for each name that the open program gives it. */
function required({ name, files }) {
  const folder = name.replace(/[^/]*$/, "");
  return [...files.get(name).matchAll(/\(require "(.*?)"/g)].map(([, it]) => files.get(folder + it) ?? files.get(it));
}

function actions(pick, storage, newText, links) {
  const isOwn = (tab) => !EXAMPLES.has(tab.screen.open.name);
  const type = (tab) => tab.type(`${tab.screen.open.text} ${newText()}`);
  return {
    type,
    typeAgain: type,
    create: (tab) => tab.create(),
    pick: (tab) => tab.pick(pick([...tab.screen.files.map(({ name }) => name), pick([...EXAMPLES.keys()])])),
    rename: (tab) => isOwn(tab) && tab.rename(pick(NAMES)),
    remove: (tab) => isOwn(tab) && tab.remove(),
    undo: (tab) => tab.undo(),
    setLanguage: (tab) => tab.setLanguage(pick(["off", "tinyc", "clu"])),
    setHeap: (tab) => tab.setHeap(pick(["", "gc", "reuse"])),
    fill: () => (storage.room = storage.used + pick([0, 30, 300])),
    empty: () => (storage.room = Infinity),
    open(tab) {
      const name = pick(["lib.scm", "a.scm", "q1&2.scm"]);
      const text = newText();
      tab.open(name, text, pick(["replace", "keep both"]));
      assert.equal(tab.screen.open.text, text);
      assert.ok(tab.screen.open.name === name || tab.news.includes(tab.screen.open.name), "a new name is told");
    },
    link(tab) {
      links.push({ fragment: tab.link(), open: tab.screen.open, required: required(tab.run()) });
    },
    follow(tab) {
      const link = pick(links);
      if (!link) return;
      tab.follow(link.fragment);
      assert.deepEqual([tab.screen.open.text, tab.screen.open.settings], [link.open.text, link.open.settings]);
      if (link.required.includes(undefined)) assert.match(tab.news, /lacks/, "a link says what it lacks");
      else assert.deepEqual(required(tab.run()), link.required, "a link runs with its own files");
      const count = tab.screen.files.length;
      tab.follow(link.fragment);
      assert.equal(tab.screen.files.length, count, "a link makes one copy");
    },
    reload(tab) {
      tab.hearOfStorage();
      const before = tab.screen;
      tab.reload();
      assert.deepEqual([tab.screen.open, tab.screen.files], [before.open, before.files], "a reload changes nothing");
    },
  };
}

function checkOne(tab) {
  const { open, files } = tab.screen;
  const run = tab.run();
  assert.deepEqual([run.name, run.files.get(run.name), run.settings], [open.name, open.text, open.settings], "Run uses what is shown");
  assert.deepEqual(run.files, new Map([...EXAMPLES, ...files.map(({ name, text }) => [name, text])]), "Run uses the listed files");
  assert.equal(new Set(files.map(({ name }) => name)).size, files.length, "no name is listed twice");
}

function checkAgreement(first, second) {
  if (first.screen.unsaved.length + second.screen.unsaved.length > 0) return;
  assert.deepEqual(first.screen.files, second.screen.files, "the tabs agree");
  if (first.screen.open.name === second.screen.open.name) assert.deepEqual(first.screen.open, second.screen.open, "the tabs agree");
}

function work(seed, steps) {
  const pick = picker(seed);
  const storage = new Area();
  const tabs = [new Tab(storage), new Tab(storage)];
  const typed = [];
  const newText = () => `w${typed.push(`w${typed.length + 1}`)}${pick(["", "", ' (require "lib.scm")'])}`;
  const all = Object.entries(actions(pick, storage, newText, []));
  const settle = () => [...tabs, ...tabs].forEach((tab) => tab.hearOfStorage());
  let isSettled = true;
  for (let step = 0; step < STEPS; step++) {
    const tab = pick(tabs);
    const [name, action] = pick(all);
    steps.push(`${tabs.indexOf(tab)}: ${name}`);
    const before = tab.screen.files.length;
    const isPlain = isSettled && storage.room === Infinity && tabs.every(({ screen }) => screen.unsaved.length === 0);
    const isOwn = !EXAMPLES.has(tab.screen.open.name);
    tab.news = "";
    action(tab);
    // A tab may act again before it has heard of the other's change.
    isSettled = pick([true, true, false]);
    if (isSettled) settle();
    tabs.forEach(checkOne);
    const kept = words(tabs.flatMap(texts));
    assert.deepEqual(typed.filter((word) => !kept.has(word)), [], "no text is gone");
    if (isSettled) checkAgreement(...tabs);
    const growth = { type: 0, typeAgain: 0, rename: 0, setHeap: 0, setLanguage: 0, remove: -1 }[name];
    if (isPlain && isOwn && growth !== undefined) assert.equal(tab.screen.files.length, before + growth, "no file appears or comes back");
  }
  storage.room = Infinity;
  settle();
  assert.deepEqual(tabs.flatMap(({ screen }) => screen.unsaved), [], "all is saved once there is room");
  checkAgreement(...tabs);
  assert.deepEqual(new Tab(storage).screen.files, tabs[0].screen.files, "a new tab has the same files");
}

test("in two tabs no text is lost, the tabs agree, and Run uses what is shown", () => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    const steps = [];
    try {
      work(seed, steps);
    } catch (error) {
      assert.fail(`seed ${seed}, after ${steps.join(", ")}\n${error.message}`);
    }
  }
});
