// The visitor's files: those in the browser's storage, which all tabs share, and over them the changes of this tab
// that the storage has not taken yet. Usually there are none such.

import { numbered } from "./names";
import { changes, settingsFor } from "./options";
import { newId, type Program, type Store, type Unsaved } from "./store";

export interface FileWatcher {
  /** This tab's version of a file has become a file of its own. */
  split(oldId: string, newId: string): void;
  tell(news: string): void;
}

export class Files {
  private stored = new Map<string, Program>();
  private readonly unsavedById: Map<string, Unsaved>;
  /** The latest is last. */
  private deleted: Program[];

  constructor(
    private readonly store: Store,
    private readonly watcher: FileWatcher,
  ) {
    this.unsavedById = new Map(store.unsaved().map((unsaved) => [unsaved.file.id, unsaved]));
    this.deleted = store.deleted();
  }

  all(): Program[] {
    const unchanged = [...this.stored.values()].filter(({ id }) => !this.unsavedById.has(id));
    return [...unchanged, ...this.unsaved()].sort((a, b) => a.name.localeCompare(b.name));
  }

  unsaved(): Program[] {
    return [...this.unsavedById.values()].map(({ file }) => file);
  }

  withId(id: string): Program | undefined {
    return this.unsavedById.get(id)?.file ?? this.stored.get(id);
  }

  named(name: string): Program | undefined {
    return this.all().find((file) => file.name === name);
  }

  unusedName(wanted: string): string {
    const taken = new Set([...this.stored.values(), ...this.unsaved()].map(({ name }) => name));
    let number = 1;
    while (taken.has(numbered(wanted, number))) number++;
    return numbered(wanted, number);
  }

  /** Adds a file, or changes the one with its id. `synchronise` stores it. */
  put(file: Program): void {
    const unsaved = this.unsavedById.get(file.id);
    this.unsavedById.set(file.id, { file, base: unsaved ? unsaved.base : this.stored.get(file.id) });
  }

  remove(file: Program): void {
    this.keepForUndo(file);
    this.unsavedById.delete(file.id);
    this.stored.delete(file.id);
    this.store.removeFile(file.id);
  }

  keepForUndo(file: Program): void {
    this.deleted = [...this.deleted, file];
    this.store.setDeleted(this.deleted);
  }

  lastDeleted(): Program | undefined {
    return this.deleted.at(-1);
  }

  forgetLastDeleted(): void {
    this.deleted = this.deleted.slice(0, -1);
    this.store.setDeleted(this.deleted);
  }

  /** Takes in what other tabs have stored, and then stores what is new here. */
  synchronise(): void {
    this.stored = this.store.files();
    for (const unsaved of [...this.unsavedById.values()]) this.merge(unsaved);
    this.separateNames();
    this.saveAll();
    this.store.setUnsaved([...this.unsavedById.values()]);
  }

  /** Makes this tab's change again, to the file as it is stored now. No text that was typed is dropped. */
  private merge({ file: mine, base }: Unsaved): void {
    const theirs = this.stored.get(mine.id);
    const hasNewText = mine.text !== base?.text;
    this.unsavedById.delete(mine.id);
    if (!theirs) {
      if (hasNewText) this.put(mine);
      if (hasNewText && base) this.watcher.tell(`Another tab has deleted ${base.name}. You have changed it here, so it is kept.`);
    } else if (hasNewText && theirs.text !== base?.text && theirs.text !== mine.text) {
      const copy = { ...mine, id: newId(), name: this.unusedName(mine.name) };
      this.put(copy);
      this.watcher.split(mine.id, copy.id);
      this.watcher.tell(`Another tab has changed ${theirs.name} too. Both are kept: this tab's version is now ${copy.name}.`);
    } else {
      const newer = mine.name === base?.name ? theirs : mine;
      const settings = { ...theirs.settings, ...changes(base?.settings ?? {}, mine.settings), lang: newer.settings.lang };
      this.put({ ...newer, text: hasNewText ? mine.text : theirs.text, settings: settingsFor(newer.name, settings) });
    }
  }

  /** Two tabs may have given one name to two files. The file that was stored under it keeps it. */
  private separateNames(): void {
    const files = this.all();
    const keepsName = (file: Program): boolean => this.stored.get(file.id)?.name === file.name;
    const taken = new Set<string>();
    for (const file of [...files.filter(keepsName), ...files.filter((file) => !keepsName(file))]) {
      const name = taken.has(file.name) ? this.unusedName(file.name) : file.name;
      taken.add(name);
      if (name === file.name) continue;
      this.put({ ...file, name });
      this.watcher.tell(`Another tab has made a file named ${file.name}, so the other file of that name is now ${name}.`);
    }
  }

  private saveAll(): void {
    // A file may have to wait for the room or the name that another gives up.
    for (let before = Infinity; this.unsavedById.size < before; ) {
      before = this.unsavedById.size;
      for (const file of this.unsaved()) {
        const isNameFree = [...this.stored.values()].every(({ id, name }) => name !== file.name || id === file.id);
        if (!isSame(file, this.stored.get(file.id)) && !(isNameFree && this.store.setFile(file))) continue;
        this.stored.set(file.id, file);
        this.unsavedById.delete(file.id);
      }
    }
  }
}

function isSame(file: Program, other: Program | undefined): boolean {
  return file.name === other?.name && file.text === other.text && Object.keys(changes(file.settings, other.settings)).length === 0;
}
