// The one model of the visitor's work: the files, the examples, and which of them is open. It knows nothing of the
// document. The screen is drawn from it, and Run takes its program and files from it.

import type { Settings } from "../protocol";
import { Files } from "./files";
import { type FileNames, neededBy, plainLines, type Shared, writeLink } from "./link";
import { folderOf, nameIn, numbered, safeName, splitName, withoutFolder } from "./names";
import { areSame, type Language, languageOfFile, languageWithId, REFLANG, settingsFor, usualSettings } from "./options";
import { newId, type Program, type Store } from "./store";

const FIRST_EXAMPLE = "examples/welcome.scm";

export interface Screen {
  draw(): void;
  tell(news: string): void;
}

export class Workspace {
  /** What is in the editor. An example's id is its name. */
  program: Program;
  private readonly files: Files;
  private openId: string;

  constructor(
    private readonly store: Store,
    /** The text of each example, by its name. */
    readonly examples: Map<string, string>,
    private readonly namesIn: FileNames,
    private readonly screen: Screen,
  ) {
    const split = (oldId: string, id: string): void => void (this.openId = this.openId === oldId ? id : this.openId);
    this.files = new Files(store, { split, tell: (news) => screen.tell(news) });
    const last = store.tab("file") ?? FIRST_EXAMPLE;
    this.openId = this.files.named(last)?.id ?? last;
    this.files.synchronise();
    this.program = this.withId(this.openId) ?? this.files.named(last) ?? this.example(FIRST_EXAMPLE);
    this.openId = this.program.id;
    store.setTab("file", this.openId);
  }

  /** Draws the screen for the first time. */
  start(): void {
    const oldSettings = this.store.tab("settings");
    if (oldSettings) this.setOptions(settingsFor(this.program.name, oldSettings));
    this.store.setTab("settings", undefined);
    this.synchronise();
  }

  own(): Program[] {
    return this.files.all();
  }

  unsaved(): Program[] {
    return this.files.unsaved();
  }

  lastDeleted(): Program | undefined {
    return this.files.lastDeleted();
  }

  get isExample(): boolean {
    return this.examples.has(this.program.id);
  }

  /** The text of each of the visitor's files, by its name. */
  texts(): Map<string, string> {
    return new Map(this.own().map(({ name, text }) => [name, text]));
  }

  /** Stores this tab's changes, takes in those of other tabs, and draws the result. Every change ends with this. */
  synchronise(): void {
    this.files.synchronise();
    const before = this.program;
    const open = this.withId(this.openId);
    if (!open) this.screen.tell(`Another tab has deleted ${before.name}. It can be brought back there.`);
    this.program = open ?? this.another();
    this.openId = this.program.id;
    // Storing anything wakes the other tabs, so nothing is stored unless it has changed.
    if (this.openId !== before.id) this.store.setTab("file", this.openId);
    this.screen.draw();
  }

  show(id: string): void {
    this.files.synchronise();
    if (this.withId(id)) this.openId = id;
    this.synchronise();
  }

  create(): void {
    const { settings } = this.program;
    this.files.synchronise();
    this.add({ name: `program${languageWithId(settings.lang).extension}`, text: "", settings });
    this.synchronise();
  }

  edit(text: string): void {
    this.change({ text });
  }

  setOptions(changed: Settings): void {
    const settings = { ...this.program.settings, ...changed, lang: this.program.settings.lang };
    if (this.isExample && this.store.setExampleSettings(this.program.name, settings)) this.synchronise();
    else this.change({ settings });
  }

  /** The visitor's file changes its extension to suit the language. An example gives way to one in that language. */
  setLanguage(language: Language): void {
    const { name, settings, refLangExtension } = this.program;
    if (language.id === settings.lang) return;
    if (this.isExample) return this.show([FIRST_EXAMPLE, ...this.examples.keys()].find((it) => languageOfFile(it) === language) ?? name);
    const wanted = splitName(name)[0] + (language === REFLANG ? (refLangExtension ?? REFLANG.extension) : language.extension);
    const unused = this.files.unusedName(wanted);
    if (unused !== wanted) this.screen.tell(`You have a file named ${wanted} already, so this one is ${unused}.`);
    this.change(renamed(this.program, unused));
  }

  /** Only the extension of another language changes the language. The result says whether the name is accepted. */
  rename(typed: string): boolean {
    const file = this.program;
    const wanted = typed.trim();
    if (this.isExample || !wanted || wanted === file.name) return true;
    const folder = folderOf(wanted) === folderOf(file.name) ? folderOf(wanted) : "";
    let name = folder + safeName(wanted);
    const hasExtension = languageOfFile(name) !== undefined || (splitName(name)[1] !== "" && file.settings.lang === REFLANG.id);
    if (!hasExtension) name += splitName(file.name)[1];
    if (name !== file.name && this.files.named(name)) {
      this.screen.tell(`You have a file named ${name} already. Choose another name.`);
      return false;
    }
    const changed = renamed(file, name);
    if (changed.settings.lang !== file.settings.lang) this.screen.tell(`${name} is now in ${languageWithId(changed.settings.lang).title}.`);
    else if (name !== wanted) this.screen.tell(`The file is now ${name}.`);
    this.change(changed);
    return true;
  }

  remove(): void {
    this.files.synchronise();
    const file = this.files.withId(this.openId);
    if (file) {
      this.files.remove(file);
      this.openId = this.another().id;
      this.screen.tell(`${file.name} is deleted.`);
    }
    this.synchronise();
  }

  /** Brings back the file that was deleted or replaced last. */
  restore(): void {
    const file = this.files.lastDeleted();
    if (!file) return;
    this.files.synchronise();
    const name = this.add(file, this.files.withId(file.id) ? newId() : file.id);
    if (name !== file.name) this.screen.tell(`Another file is named ${file.name}, and \`require\` finds that one. This one is back as ${name}.`);
    this.synchronise();
    this.files.forgetLastDeleted();
    this.screen.draw();
  }

  /** The name that a file from the visitor's computer would have here, if another text has that name. */
  clash(wanted: string, text: string): string | undefined {
    this.synchronise();
    const own = this.files.named(nameForOpened(wanted));
    return own && own.text !== plainLines(text) ? own.name : undefined;
  }

  /** Opens a file from the visitor's computer. A file that it replaces gives it its options, and can be brought back. */
  open(wanted: string, givenText: string, ifTaken: "replace" | "keep both"): void {
    this.files.synchronise();
    const name = nameForOpened(wanted);
    const text = plainLines(givenText);
    const own = this.files.named(name);
    if (name !== wanted) this.screen.tell(`${wanted} is named ${name} here.`);
    if (own?.text === text) {
      this.openId = own.id;
    } else if (own && ifTaken === "replace") {
      this.files.keepForUndo(own);
      this.files.put({ ...own, text });
      this.openId = own.id;
    } else {
      const unused = this.add({ name, text, settings: settingsFor(name) });
      if (unused !== name) this.screen.tell(`The file is opened as ${unused}. \`(require "${name}")\` still finds your earlier one.`);
    }
    this.synchronise();
  }

  /** The part of a link after its `#`, the other files that it holds, and those that it cannot hold. */
  link(): { fragment: string; carried: string[]; missing: string[] } {
    const texts = new Map([...this.examples, ...this.texts()]);
    const { found, missing } = neededBy(this.program.name, texts, this.namesIn);
    const carried = found.slice(1).filter((name) => !this.examples.has(name));
    return { fragment: writeLink(this.program, new Map(carried.map((name) => [name, texts.get(name) ?? ""]))), carried, missing };
  }

  /** Adds a link's files, unless the visitor has them already, and changes no other file. */
  follow(shared: Shared): void {
    this.files.synchronise();
    const place = this.placeFor(shared);
    for (const [name, text] of shared.texts) {
      const settings = name === shared.name ? shared.settings : settingsFor(name);
      if (!this.files.named(place(name))) this.add({ name: place(name), text, settings });
    }
    this.openId = this.files.named(place(shared.name))?.id ?? this.openId;

    const others = [...shared.texts.keys()].slice(1).map(place);
    this.screen.tell(`The link's program is your file ${place(shared.name)}${others.length > 0 ? `, with ${others.join(", ")}` : ""}. Run starts it.`);
    for (const name of neededBy(shared.name, new Map([...this.examples, ...shared.texts]), this.namesIn).missing) {
      const instead = this.files.named(name.replace(/^\.\//, "")) ? "Run would use your own file of that name" : "Open a file of that name first";
      this.screen.tell(`The link lacks ${name}, which its program needs. ${instead}.`);
    }
    if (shared.unclear.length > 0) this.screen.tell(`This is not understood, and is left out: ${shared.unclear.join(", ")}.`);
    this.synchronise();
  }

  /**
   * Gives the name here of each of a link's files. If a name is taken, a lone program gets a number. Several files get
   * a folder, because `require` looks first beside the file that asks.
   */
  private placeFor({ name: main, texts, settings }: Shared): (name: string) => string {
    const isAlone = texts.size === 1 && !this.namesIn(texts.get(main) ?? "").includes(main);
    const places = Array.from({ length: this.own().length + 2 }, (_, index) => (name: string): string => {
      return index > 0 && !isAlone ? `link-${index}/${name}` : numbered(name, index + 1);
    });
    const isThere = (name: string, here: string): boolean => {
      const own = this.files.named(here);
      return own !== undefined && own.text === texts.get(name) && (name !== main || areSame(own.settings, settings));
    };
    const isFree = (here: string): boolean => this.files.unusedName(here) === here && !this.examples.has(here);
    const names = [...texts.keys()];
    const whole = places.find((place) => names.every((name) => isThere(name, place(name))));
    return whole ?? places.find((place) => names.every((name) => isThere(name, place(name)) || isFree(place(name)))) ?? places[0];
  }

  /** An example stays as it is, and the first change makes a copy. */
  private change(changed: Partial<Program>): void {
    const file = { ...this.program, ...changed };
    if (this.isExample) this.add({ ...file, name: withoutFolder(file.name) });
    else this.files.put(file);
    this.synchronise();
  }

  /** Adds a file and opens it. The result is its name, which no other file has. */
  private add(file: Omit<Program, "id">, id: string = newId()): string {
    const name = this.files.unusedName(file.name);
    this.files.put({ ...file, id, name });
    this.openId = id;
    return name;
  }

  private withId(id: string): Program | undefined {
    return this.examples.has(id) ? this.example(id) : this.files.withId(id);
  }

  private example(name: string): Program {
    return { id: name, name, text: this.examples.get(name) ?? "", settings: this.store.settings(name) };
  }

  /** What to show when the open file has gone. */
  private another(): Program {
    return this.own()[0] ?? this.example(FIRST_EXAMPLE);
  }
}

/** A name with no extension gets that of RefLang. */
function nameForOpened(wanted: string): string {
  const name = safeName(wanted);
  return nameIn(languageOfFile(name) ?? REFLANG, name);
}

/** The file under another name, and so perhaps in another language. CLU has a heap of its own. */
function renamed(file: Program, name: string): Program {
  const language = languageOfFile(name) ?? REFLANG;
  const from = file.settings.lang;
  if (language.id === from) return { ...file, name };
  const refLangExtension = from === REFLANG.id ? splitName(file.name)[1] : file.refLangExtension;
  if (language.id === "clu") return { ...file, name, refLangExtension, settings: usualSettings(language), settingsBeforeClu: file.settings };
  const heap = from === "clu" ? (file.settingsBeforeClu ?? usualSettings(language)) : file.settings;
  return { ...file, name, refLangExtension, settings: { ...heap, lang: language.id }, settingsBeforeClu: undefined };
}
