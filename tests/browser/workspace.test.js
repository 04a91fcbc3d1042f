// The playground's rules for names, links and storage, one case at a time. It needs no browser.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Area, Tab } from "./model.js";
import { root } from "./places.js";

const names = (tab) => tab.screen.files.map(({ name }) => name);
const switchesOf = ({ settings }) => Object.keys(settings).filter((name) => settings[name] === "on").sort().join(" ");

/** The open file's name, language and switches. */
const facts = ({ screen: { open } }) => [open.name, open.settings.lang, switchesOf(open)];

function tabWith(name, storage = new Area()) {
  const tab = new Tab(storage);
  tab.open(name, "1");
  return tab;
}

test("a new name changes the language only if it has another language's extension", () => {
  for (const [old, typed, name, lang] of [
    ["ex.tc", "ex3.1", "ex3.1.tc", "tinyc"],
    ["ex.tc", "ex.v2", "ex.v2.tc", "tinyc"],
    ["ex.tc", "ex.IMP", "ex.IMP", "imp"],
    ["ex.rkt", "ex3.1", "ex3.1.rkt", "off"],
    ["ex.scm", "ex.rkt", "ex.rkt", "off"],
    ["ex.scm", "../q1&2", "q1&2.scm", "off"],
  ]) {
    const tab = tabWith(old);
    tab.rename(typed);
    assert.deepEqual(facts(tab), [name, lang, ""]);
  }
});

test("a file has its extension and its heap again after any way through the languages, and a reload", () => {
  for (const way of [["tinyc"], ["clu"], ["while", "clu", "imp"]]) {
    const tab = tabWith("final.rkt");
    tab.setHeap("reuse");
    for (const lang of way) tab.setLanguage(lang);
    tab.reload();
    tab.setLanguage("off");
    assert.deepEqual(facts(tab), ["final.rkt", "off", "reuse"]);
  }
});

test("a link that a person has typed is read as `:set` would read it, or says what is left out", () => {
  for (const [link, ...expected] of [
    ["name=a.tc", "a.tc", "tinyc", ""],
    ["name=a.clu", "a.clu", "clu", "gc typed-heap"],
    ["name=a.clu&lang=clu", "a.clu", "clu", ""],
    ["lang=TinyC", "shared.tc", "tinyc", ""],
    ["name=a&gc=true&strict", "a.scm", "off", "gc strict"],
    ["name=a&gc=maybe&heap=c", "a.scm", "off", ""],
  ]) {
    const tab = new Tab(new Area());
    tab.follow(`${link}&program=1`);
    assert.deepEqual(facts(tab), expected, link);
    assert.equal(tab.news.includes("left out: gc=maybe, heap=c"), link.includes("maybe"));
  }
});

test("a link with no files says that the visitor's own would run", () => {
  const tab = tabWith("lib.scm");
  tab.follow('program=(require "lib.scm")');
  assert.match(tab.news, /lacks lib.scm.*your own file/);
});

test("a deleted file whose name is taken comes back under another, and the page says so", () => {
  const tab = tabWith("lib.scm");
  tab.remove();
  tab.open("lib.scm", "2");
  tab.undo();
  assert.match(tab.news, /`require` finds that one.*lib-2.scm/);
});

test("a change of options or of name that cannot be stored is told, and makes no second copy", () => {
  const storage = new Area();
  const tab = tabWith("a.scm", storage);
  storage.room = 0;
  tab.setLanguage("clu");
  tab.rename("a-longer-name");
  tab.reload();
  assert.deepEqual([names(tab), tab.screen.unsaved, names(new Tab(storage))], [["a-longer-name.clu"], ["a-longer-name.clu"], ["a.scm"]]);
  tab.pick("examples/welcome.scm");
  tab.setHeap("gc");
  assert.ok(tab.screen.unsaved.includes(tab.screen.open.name));
});

test("two tabs that type before either has heard of the other keep both texts", () => {
  const storage = new Area();
  const first = tabWith("lib.scm", storage);
  const second = new Tab(storage);
  first.type("first");
  second.type("second");
  assert.deepEqual(second.screen.files.map(({ name, text }) => [name, text]), [["lib-2.scm", "second"], ["lib.scm", "first"]]);
  assert.match(second.news, /Both are kept/);
});

for (const release of ["128bdce", "22ed9e5"]) {
  test(`the files of the release ${release} are whole before and after they move, even if the storage is full`, () => {
    const { storage: entries } = JSON.parse(readFileSync(join(root, `tests/released/playground-${release}.json`), "utf8"));
    for (const isFull of [false, true]) {
      const storage = new Area(entries);
      // The room of the session, which gives way to a file, is taken by something else.
      if (isFull) storage.removeItem("reflang/1/journal");
      if (isFull) storage.room = storage.used;
      const tab = new Tab(storage);
      for (const [, name] of Object.keys(entries).map((key) => key.split("reflang/1/file/")).filter((parts) => parts.length > 1)) {
        const text = JSON.parse(entries[`reflang/1/file/${name}`]);
        const options = entries[`reflang/1/options/${name}`] ?? (name === "welcome.scm" ? entries["reflang/1/settings"] : "{}");
        const switches = switchesOf({ settings: JSON.parse(options) });
        tab.pick(name);
        tab.type(`${tab.screen.open.text}!`);
        tab.reload();
        assert.deepEqual([tab.screen.open.name, tab.screen.open.text, switchesOf(tab.screen.open)], [name, `${text}!`, switches]);
        assert.deepEqual(new Tab(storage).screen.files.filter((file) => file.name === name).map((file) => file.text), [tab.screen.unsaved.includes(name) ? text : `${text}!`]);
      }
    }
  });
}
