// The visitor's files, the examples, and which of them is in the editor. Nothing here ever replaces a file's text.

import type { Assistant } from "./assistant";
import { element, make } from "./dom";
import { Editor } from "./editor";
import type { Settings } from "./protocol";
import { CLU_HEAP, DEFAULTS, design, endingOf, languageOf, showSettings } from "./settings";
import type { Store } from "./store";

/** Put in by `bundle.js`: the text of each file in `examples/`, by its path. */
declare const EXAMPLES: Record<string, string>;
export const examples = new Map(Object.entries(EXAMPLES));
const FIRST_EXAMPLE = "examples/welcome.scm";

export class Workspace {
  readonly editor: Editor;
  name = FIRST_EXAMPLE;
  /** What the next run will have. */
  settings: Settings;
  private readonly choice = element<HTMLSelectElement>("file");

  constructor(assistant: Assistant, private readonly store: Store) {
    this.editor = new Editor(element("editor"), assistant, (text) => this.keep(text));
    this.settings = { ...DEFAULTS, ...store.tab("settings") };
    this.open(store.tab("file") ?? FIRST_EXAMPLE);
    this.choice.addEventListener("change", () => this.open(this.choice.value));
    addEventListener("storage", () => this.followOtherTab());
  }

  open(name: string): void {
    const text = examples.get(name) ?? this.store.files().get(name);
    if (text === undefined) return this.open(FIRST_EXAMPLE);
    this.name = name;
    const lang = languageOf(name) ?? DEFAULTS.lang;
    const [isClu, wasClu] = [lang === "clu", this.settings.lang === "clu"];
    this.show(text, { ...(isClu === wasClu ? {} : design(isClu ? CLU_HEAP : "")), lang });
  }

  /** Opens the text as a file of the visitor's, under a name that no other text has. */
  add(name: string, text: string, lang = languageOf(name) ?? this.settings.lang): void {
    this.open(this.save(name, text, lang));
  }

  remove(): void {
    this.store.removeFile(this.name);
    this.open(this.store.files().keys().next().value ?? FIRST_EXAMPLE);
  }

  /** The visitor's text changes its ending to suit the language. An example gives way to one in that language. */
  setLanguage(lang: string): void {
    if (lang === this.settings.lang) return;
    if (examples.has(this.name)) {
      return this.open([FIRST_EXAMPLE, ...examples.keys()].find((name) => languageOf(name) === lang) ?? FIRST_EXAMPLE);
    }
    const old = this.name;
    this.add(old, this.editor.text, lang);
    this.store.removeFile(old);
    this.list();
  }

  set(changes: Settings): void {
    this.show(this.editor.text, changes);
  }

  private show(text: string, changes: Settings): void {
    this.settings = { ...this.settings, ...changes };
    this.store.setTab("settings", this.settings);
    showSettings(this.settings);
    this.editor.show(text, this.settings);
    this.list();
  }

  /** An example stays as it is, and the first edit makes a copy. */
  private keep(text: string): void {
    if (!examples.has(this.name)) return this.store.setFile(this.name, text);
    this.name = this.save(this.name, text, this.settings.lang);
    this.list();
  }

  private save(wanted: string, text: string, lang: string): string {
    const files = this.store.files();
    const stem = wanted.replace(/^.*[/\\]|\.\w*$/gs, "").replace(/[^\p{L}\p{N} ._-]/gu, "_").slice(0, 60).trim() || "program";
    let name = stem + endingOf(lang);
    for (let number = 2; (files.get(name) ?? text) !== text; number++) name = `${stem}-${number}${endingOf(lang)}`;
    this.store.setFile(name, text);
    return name;
  }

  private followOtherTab(): void {
    const text = this.store.files().get(this.name);
    if (text !== undefined && text !== this.editor.text) this.editor.show(text, this.settings);
  }

  private list(): void {
    const group = (label: string, names: string[]): HTMLElement[] => {
      const group = make("optgroup", { label });
      group.append(...names.map((name) => make("option", { value: name, textContent: name })));
      return names.length > 0 ? [group] : [];
    };
    this.choice.replaceChildren(...group("Your files", [...this.store.files().keys()]), ...group("Examples", [...examples.keys()]));
    this.choice.value = this.name;
    this.store.setTab("file", this.name);
    element<HTMLButtonElement>("delete").disabled = examples.has(this.name);
    element("deriveStatic").hidden = this.settings.lang !== "tinyc";
  }
}
