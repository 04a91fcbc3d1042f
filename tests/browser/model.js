// The playground's model of the workspace, run in Node, with a browser's storage that a test can fill.

import { createRequire } from "node:module";
import { join } from "node:path";
import { root } from "./places.js";

const { buildSync } = createRequire(join(root, "web/package.json"))("esbuild");
const contents = ["link", "options", "store", "workspace"].map((name) => `export * from "./${name}";`).join("");
const { outputFiles } = buildSync({ stdin: { contents, resolveDir: join(root, "web/src/model") }, bundle: true, format: "esm", write: false });
const model = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

export const EXAMPLES = new Map([["examples/welcome.scm", "(ref 1)"], ["examples/swap.tc", "int x;"], ["examples/sharing.clu", "% CLU"]]);

/** `localStorage` or `sessionStorage`. As in a browser, a write that does not fit changes nothing. */
export class Area {
  room = Infinity;

  constructor(entries = {}) {
    this.entries = new Map(Object.entries(entries));
  }

  get length() {
    return this.entries.size;
  }

  get used() {
    return [...this.entries].flat().join("").length;
  }

  key(index) {
    return [...this.entries.keys()][index];
  }

  getItem(key) {
    return this.entries.get(key) ?? null;
  }

  setItem(key, value) {
    const growth = value.length - (this.entries.get(key)?.length ?? -key.length);
    if (growth > 0 && this.used + growth > this.room) throw new Error("QuotaExceededError");
    this.entries.set(key, value);
  }

  removeItem(key) {
    this.entries.delete(key);
  }
}

const namesIn = (text) => [...text.matchAll(/\(require "(.*?)"/g)].map(([, name]) => name);

/** One tab: what a visitor can do there, and what it shows. */
export class Tab {
  /** All that the page has said, until a test empties it. */
  news = "";

  constructor(localStorage, sessionStorage = new Area()) {
    this.browser = { localStorage, sessionStorage };
    this.fallback = new Map();
    this.reload();
  }

  reload() {
    const draw = () => {
      const plain = ({ name, text, settings }) => ({ name, text, settings });
      const { workspace } = this;
      this.screen = { open: plain(workspace.program), files: workspace.own().map(plain), unsaved: workspace.unsaved().map(({ name }) => name) };
    };
    this.store = new model.Store(this.browser, this.fallback);
    this.workspace = new model.Workspace(this.store, EXAMPLES, namesIn, { draw, tell: (news) => (this.news += `${news}\n`) });
    this.workspace.start();
  }

  hearOfStorage = () => this.workspace.synchronise();
  type = (text) => this.workspace.edit(text);
  create = () => this.workspace.create();
  pick = (name) => this.workspace.show(this.workspace.own().find((file) => file.name === name)?.id ?? name);
  rename = (name) => this.workspace.rename(name);
  remove = () => this.workspace.remove();
  undo = () => this.workspace.restore();
  open = (name, text, ifTaken) => this.workspace.open(name, text, ifTaken);
  setHeap = (switches) => this.workspace.setOptions(model.design(switches));
  setLanguage = (id) => this.workspace.setLanguage(model.languageWithId(id));
  link = () => this.workspace.link().fragment;
  follow = (fragment) => this.workspace.follow(model.readLink(fragment));
  /** The texts that Undo can bring back. */
  deleted = () => this.store.deleted().map(({ text }) => text);
  /** What Run gives the interpreter. */
  run = () => ({ name: this.workspace.program.name, settings: this.workspace.program.settings, files: new Map([...EXAMPLES, ...this.workspace.texts()]) });
}
