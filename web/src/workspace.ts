// Which file or example is in the editor, and the controls that show that.

import type { Assistant } from "./assistant";
import { download, element, make, notify } from "./dom";
import { Editor } from "./editor";
import { Files, type OwnFile, safeName, splitName } from "./files";
import type { Settings } from "./protocol";
import { changes, DEFAULTS, extensionOf, languageOf, settingsFor, showSettings } from "./settings";
import type { Program, Store } from "./store";

/** Put in by `bundle.js`: the text of each file in `examples/`, by its path. */
declare const EXAMPLES: Record<string, string>;
export const examples = new Map(Object.entries(EXAMPLES));
const FIRST_EXAMPLE = "examples/welcome.scm";

export class Workspace {
  readonly editor: Editor;
  private readonly files: Files;
  private readonly examples: Map<string, Program>;
  /** What is in the editor. */
  program: Program | OwnFile;
  private readonly choice = element<HTMLSelectElement>("file");
  private listed = "";

  constructor(assistant: Assistant, private readonly store: Store) {
    const example = ([name, text]: [string, string]): [string, Program] => [name, { name, text, settings: settingsFor(name, store.settings(name)) }];
    this.examples = new Map([...examples].map(example));
    const [last, oldSettings] = [store.tab("file") ?? FIRST_EXAMPLE, store.tab("settings")];
    this.program = this.examples.get(FIRST_EXAMPLE) as Program;
    this.editor = new Editor(element("editor"), assistant, (text) => this.keep(text), () => new Map([...examples, ...this.texts()]));
    this.files = new Files(store, {
      isOpen: (file) => file === this.program,
      replaced: (file) => file === this.program && this.editor.show(file),
      tell: notify,
      synchronised: () => this.showState(),
    });
    // A file that is not saved yet may have to change its name, so it is found first.
    const unsaved = this.files.find(last);
    this.files.synchronise();
    this.show(unsaved ?? this.named(last));
    if (oldSettings) this.set(settingsFor(this.program.name, oldSettings));
    store.setTab("settings", undefined);

    this.choice.addEventListener("change", () => this.show(this.named(this.choice.value)));
    for (const event of ["storage", "pageshow"]) addEventListener(event, () => this.files.synchronise());
    addEventListener("beforeunload", (event) => this.files.unsaved().length > 0 && event.preventDefault());
  }

  /** The text of each of the visitor's files, by its name. */
  texts(): Map<string, string> {
    return new Map(this.files.all().map(({ name, text }) => [name, text]));
  }

  create(): void {
    const { settings } = this.program;
    this.show(this.files.add({ name: `program${extensionOf(settings.lang)}`, text: "", settings }));
    this.editor.focus();
  }

  /** Opens the text as a file of the visitor's, unless there is just such a file already. */
  add(wanted: string, text: string, chosen?: Settings): void {
    const lang = chosen?.lang ?? languageOf(wanted) ?? DEFAULTS.lang;
    const name = nameIn(lang, safeName(wanted));
    const [settings, same] = [settingsFor(name, chosen), this.files.find(name)];
    const isThere = same?.text === text && (!chosen || Object.keys(changes(same.settings, settings)).length === 0);
    this.show(isThere ? same : this.files.add({ name, text, settings }));
  }

  /** A name with no extension keeps the one that the file had. The result says whether the name is accepted. */
  rename(typed: string): boolean {
    const file = this.program;
    if (!isOwn(file) || !typed.trim()) return true;
    const name = safeName(splitName(typed.trim())[1] ? typed : typed.trim() + splitName(file.name)[1]);
    if (name === file.name) return true;
    if (this.files.find(name)) {
      notify(`You have a file named ${name} already. Choose another name.`);
      return false;
    }
    file.settings = settingsFor(name, file.settings);
    this.files.rename(file, name);
    this.show(file);
    return true;
  }

  remove(): void {
    const file = this.program;
    if (!isOwn(file)) return;
    this.files.remove(file);
    this.show(this.files.all()[0] ?? this.named(FIRST_EXAMPLE));
    notify(`${file.name} is deleted.`);
  }

  restore(): void {
    this.show(this.files.restore() ?? this.program);
    this.editor.focus();
  }

  downloadUnsaved(): void {
    for (const { name, text } of this.files.unsaved()) download(name, text);
  }

  /** The visitor's file changes its extension to suit the language. An example gives way to one in that language. */
  setLanguage(lang: string): void {
    const file = this.program;
    if (lang === file.settings.lang) return;
    if (!isOwn(file)) return this.show(this.named([FIRST_EXAMPLE, ...examples.keys()].find((name) => languageOf(name) === lang) ?? ""));
    const name = splitName(file.name)[0] + extensionOf(lang);
    file.settings = settingsFor(name, file.settings);
    if (name !== file.name) this.files.rename(file, name);
    this.show(file);
  }

  /** Changes the options of one file, and of no other. */
  set(changed: Settings, program = this.program): void {
    program.settings = { ...program.settings, ...changed };
    this.store.setSettings(program.name, program.settings);
    this.files.synchronise();
    this.show(this.program);
  }

  private named(name: string): Program {
    return this.files.find(name) ?? this.examples.get(name) ?? (this.examples.get(FIRST_EXAMPLE) as Program);
  }

  private show(program: Program): void {
    this.program = program;
    showSettings(program.settings);
    this.editor.show(program);
    this.showState();
  }

  /** An example stays as it is, and the first edit makes a copy. */
  private keep(text: string): void {
    if (isOwn(this.program)) return this.files.edit(this.program, text);
    this.program = this.files.add({ ...this.program, name: safeName(this.program.name), text });
    this.editor.continueAs(this.program);
    this.showState();
  }

  private showState(): void {
    const { program, files } = this;
    const [unsaved, deleted] = [files.unsaved().map((file) => file.name), files.deleted.at(-1)];
    element("unsaved").hidden = unsaved.length === 0;
    setText("unsaved-names", unsaved.join(", "));
    element("restore").hidden = deleted === undefined;
    setText("restore", `Undo deleting ${deleted?.name}`);
    for (const id of ["rename", "delete"]) element<HTMLButtonElement>(id).disabled = !isOwn(program);
    element("deriveStatic").hidden = program.settings.lang !== "tinyc";

    // Storing anything wakes the other tabs, so nothing is stored unless it has changed.
    const names = files.all().map((file) => file.name);
    const listed = JSON.stringify([program.name, names]);
    if (listed === this.listed) return;
    this.listed = listed;
    this.choice.replaceChildren(...group("Your files", names), ...group("Examples", [...examples.keys()]));
    this.choice.value = program.name;
    this.store.setTab("file", program.name);
  }
}

function isOwn(program: Program): program is OwnFile {
  return "isEdited" in program;
}

/** A RefLang file may have any extension that is no other language's. */
function nameIn(lang: string, name: string): string {
  const [stem, extension] = splitName(name);
  return extension && (languageOf(name) ?? DEFAULTS.lang) === lang ? name : stem + extensionOf(lang);
}

function group(label: string, names: string[]): HTMLElement[] {
  const group = make("optgroup", { label });
  group.append(...names.map((name) => make("option", { value: name, textContent: name })));
  return names.length > 0 ? [group] : [];
}

/** A screen reader would say an alert again each time that its text was set. */
function setText(id: string, text: string): void {
  if (element(id).textContent !== text) element(id).textContent = text;
}
