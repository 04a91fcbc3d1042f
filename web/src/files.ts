// The visitor's files. This tab has a copy of each, which it keeps in step with the browser's storage and so with
// the other tabs. No text that was typed here is ever replaced by another.

import { settingsFor } from "./settings";
import { keepForReload, keptForReload, type Program, type Store } from "./store";

export interface OwnFile extends Program {
  /** The text that the storage had under this name when this tab last looked. */
  stored?: string;
  /** Whether some of the text came from this tab. */
  isEdited: boolean;
}

/** What the page has to show when the files change. */
export interface FileWatcher {
  isOpen(file: OwnFile): boolean;
  /** Another tab has changed a file that this one had only read. */
  replaced(file: OwnFile): void;
  tell(news: string): void;
  synchronised(): void;
}

export class Files {
  private readonly files = new Set((keptForReload("unsaved") ?? []) as OwnFile[]);
  /** The latest is last. */
  readonly deleted = (keptForReload("deleted") ?? []) as Program[];

  constructor(
    private readonly store: Store,
    private readonly watcher: FileWatcher,
  ) {}

  all(): OwnFile[] {
    return [...this.files].sort((a, b) => a.name.localeCompare(b.name));
  }

  find(name: string): OwnFile | undefined {
    return [...this.files].find((file) => file.name === name);
  }

  unsaved(): OwnFile[] {
    return this.all().filter((file) => file.text !== file.stored);
  }

  /** The new file gets a name that no other has. */
  add({ name, text, settings }: Program): OwnFile {
    const file = { name: this.unusedName(name), text, settings, isEdited: true };
    this.files.add(file);
    this.synchronise();
    return file;
  }

  edit(file: OwnFile, text: string): void {
    [file.text, file.isEdited] = [text, true];
    this.synchronise();
  }

  /** The old name goes only once the text is safe under the new one. */
  rename(file: OwnFile, name: string): void {
    this.synchronise();
    const old = file.name;
    Object.assign(file, { name: this.unusedName(name), stored: undefined, isEdited: true });
    this.save(file);
    if (file.stored !== undefined) this.store.removeFile(old);
    this.synchronise();
  }

  remove(file: OwnFile): void {
    this.synchronise();
    this.deleted.push({ name: file.name, text: file.text, settings: file.settings });
    keepForReload("deleted", this.deleted);
    this.files.delete(file);
    this.store.removeFile(file.name);
    this.synchronise();
  }

  /** Brings back the file that was deleted last. */
  restore(): OwnFile | undefined {
    const program = this.deleted.pop();
    const file = program && this.add(program);
    keepForReload("deleted", this.deleted);
    return file;
  }

  /** Takes in what other tabs have stored, and then stores what is new here. */
  synchronise(): void {
    const stored = this.store.files();
    for (const file of [...this.files]) this.merge(file, stored.get(file.name));
    const known = new Set([...this.files].map((file) => file.name));
    for (const [name, text] of stored) {
      if (known.has(name)) continue;
      this.files.add({ name, text, settings: settingsFor(name, this.store.settings(name)), stored: text, isEdited: false });
    }
    for (const file of this.unsaved()) this.save(file);
    keepForReload("unsaved", this.unsaved().length > 0 ? this.unsaved() : undefined);
    this.watcher.synchronised();
  }

  private merge(file: OwnFile, theirs: string | undefined): void {
    if (theirs === file.stored || theirs === file.text) {
      file.stored = theirs;
    } else if (theirs === undefined && file.text === file.stored && !this.watcher.isOpen(file)) {
      this.files.delete(file);
    } else if (theirs === undefined) {
      file.stored = undefined;
      this.watcher.tell(`Another tab has deleted or renamed ${file.name}. It is in use here, so it is kept.`);
    } else if (file.isEdited) {
      const shared = file.name;
      [file.name, file.stored] = [this.unusedName(shared), undefined];
      this.watcher.tell(`Another tab has changed ${shared} too. Both are kept: this tab's version is now ${file.name}.`);
    } else {
      file.text = file.stored = theirs;
      this.watcher.replaced(file);
    }
  }

  private save(file: OwnFile): void {
    if (!this.store.setFile(file.name, file.text)) return;
    if (file.stored === undefined) this.store.setSettings(file.name, file.settings);
    file.stored = file.text;
  }

  private unusedName(wanted: string): string {
    const taken = new Set([...this.store.files().keys(), ...[...this.files].map((file) => file.name)]);
    const [stem, extension] = splitName(wanted);
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${stem}-${number}${extension}`;
    return name;
  }
}

/** The extension has its dot, and may be empty. */
export function splitName(name: string): [stem: string, extension: string] {
  const extension = name.match(/(?<=.)\.\w{1,12}$/s)?.[0] ?? "";
  return [name.slice(0, name.length - extension.length), extension];
}

/** A name with no folder, which `:load` and `require` can take as it stands. */
export function safeName(wanted: string): string {
  const [stem, extension] = splitName(wanted.trim().replace(/^.*[/\\]/s, ""));
  const letters = [...stem.normalize().replace(/[^\p{L}\p{M}\p{N} ()._+-]/gu, "_")];
  return (letters.slice(0, 60).join("").trim() || "program") + extension;
}
