// What the browser keeps for the visitor. docs/playground.md lists the keys.

import type { Change, Settings } from "../protocol";
import { settingsFor } from "./options";

/** The number is the version of the key's format. */
const PREFIX = "reflang/1/";
const FILE = "reflang/2/file/";
/** Earlier releases kept a file's text and its options under two keys. The examples' options are still kept so. */
const OLD_FILE = `${PREFIX}file/`;
const OPTIONS = `${PREFIX}options/`;
const FINISHED = `${PREFIX}finished/`;
const MAX_HISTORY_ENTRIES = 1000;

/** A file with all that belongs to it. It is stored under one key, so it changes as one. */
export interface Program {
  /** It stays the same when the file is renamed. */
  readonly id: string;
  readonly name: string;
  readonly text: string;
  readonly settings: Settings;
  /** What the file had before a change of language, and gets again on the way back. */
  readonly refLangExtension?: string;
  readonly settingsBeforeClu?: Settings;
}

/** A change that the storage has not taken. `base` is the stored file that it was made to. */
export interface Unsaved {
  file: Program;
  base?: Program;
}

/** A practice topic, with the answers so far. The text and the files are a teacher's, and are empty for our own topics. */
export interface Lesson {
  name: string;
  text: string;
  /** Earlier releases kept none. */
  files?: Record<string, string>;
  answers: string[];
}

/** What belongs to one tab. A new tab starts from the last one's. */
interface Tab {
  journal: Change[];
  /** The open file's id, or in earlier releases its name. */
  file: string;
  /** The prompt's unfinished entry. */
  entry: string;
  /** In per cent, by the splitter's id. */
  sizes: Record<string, number>;
  /** The practice in hand. */
  lesson: Lesson;
  /** Those that were left half way for another. */
  pausedLessons: Lesson[];
  /** The first release had one set of options, which was that of the open file. */
  settings: Settings;
}

/** An unsaved or a deleted file of an earlier release. `stored` is the text that the storage had. */
type OldFile = Omit<Program, "id"> & { stored?: string };

type Area = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

/** The places where a browser keeps things. Asking for an area may throw, if the browser forbids it. */
export interface Browser {
  readonly localStorage: Area;
  readonly sessionStorage: Area;
}

/** It outlasts a reload, even where both areas are full. `undefined` removes a key. */
export interface Fallback {
  get(key: string): unknown;
  set(key: string, value: unknown): void;
}

export function newId(): string {
  return [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");
}

export class Store {
  /** The names under which files are still stored in the old way, by their ids. A file moves when it next changes. */
  private readonly oldNames = new Map<string, string>();

  constructor(
    private readonly browser: Browser,
    private readonly fallback: Fallback,
  ) {}

  tab<K extends keyof Tab>(key: K): Tab[K] | undefined {
    return (this.keptForReload(key) ?? this.read("localStorage", PREFIX + key)) as Tab[K] | undefined;
  }

  setTab<K extends keyof Tab>(key: K, value: Tab[K] | undefined): void {
    this.keepForReload(key, value);
    // A copy that is out of date would take room from the files, and be of no use.
    if (!this.write("localStorage", PREFIX + key, value)) this.write("localStorage", PREFIX + key, undefined);
  }

  history(): string[] {
    const stored = this.fallback.get("history") ?? this.read("localStorage", `${PREFIX}history`);
    return Array.isArray(stored) ? stored : [];
  }

  remember(entry: string): void {
    const entries = [...this.history().filter((it) => it !== entry), entry].slice(-MAX_HISTORY_ENTRIES);
    this.fallback.set("history", this.write("localStorage", `${PREFIX}history`, entries) ? undefined : entries);
  }

  isFinished(topic: string): boolean {
    return this.read("localStorage", FINISHED + topic) === true;
  }

  noteFinished(topic: string): void {
    this.write("localStorage", FINISHED + topic, true);
  }

  /** By their ids. */
  files(): Map<string, Program> {
    const files = new Map<string, Program>();
    for (const id of this.keysAfter(FILE)) {
      const file = this.read("localStorage", FILE + id) as Program | undefined;
      if (typeof file?.name === "string" && typeof file.text === "string") {
        files.set(id, { ...file, id, settings: settingsFor(file.name, file.settings) });
      }
    }
    this.oldNames.clear();
    for (const name of this.keysAfter(OLD_FILE)) {
      let id = oldId(name);
      // A tab with an earlier release may have stored a file again after it had moved.
      while (files.has(id)) id += "+";
      this.oldNames.set(id, name);
      files.set(id, { id, name, text: String(this.read("localStorage", OLD_FILE + name) ?? ""), settings: this.settings(name) });
    }
    return files;
  }

  /** Says whether the browser took it. If not, what was stored is as it was. */
  setFile(file: Program): boolean {
    const oldKeys = this.oldKeys(file.id);
    const oldValues = oldKeys.map((key) => this.read("localStorage", key));
    const save = (): boolean => this.write("localStorage", FILE + file.id, { ...file, id: undefined });
    const isSavedAtOnce = save();
    for (const key of oldKeys) this.write("localStorage", key, undefined);
    if (isSavedAtOnce || save()) return true;
    // A file matters more than the session and the practice that a new tab would start from.
    for (const key of ["journal", "lesson", "pausedLessons"]) this.write("localStorage", PREFIX + key, undefined);
    if (save()) return true;
    for (const [index, key] of oldKeys.entries()) this.write("localStorage", key, oldValues[index]);
    return false;
  }

  removeFile(id: string): void {
    for (const key of [FILE + id, ...this.oldKeys(id)]) this.write("localStorage", key, undefined);
  }

  /** Those of an example, or of a file that is stored in the old way. */
  settings(name: string): Settings {
    return settingsFor(name, (this.read("localStorage", OPTIONS + name) ?? undefined) as Settings | undefined);
  }

  /** Says whether the browser took them. */
  setExampleSettings(name: string, settings: Settings): boolean {
    return this.write("localStorage", OPTIONS + name, settings);
  }

  unsaved(): Unsaved[] {
    return ((this.keptForReload("unsaved") ?? []) as (Unsaved | OldFile)[]).map((kept) => {
      if ("file" in kept) return kept;
      if (kept.stored === undefined) return { file: fromOldFile(kept, newId()) };
      const file = fromOldFile(kept, oldId(kept.name));
      return { file, base: { ...file, text: kept.stored, settings: this.settings(file.name) } };
    });
  }

  setUnsaved(unsaved: Unsaved[]): void {
    this.keepForReload("unsaved", unsaved.length > 0 ? unsaved : undefined);
  }

  deleted(): Program[] {
    return ((this.keptForReload("deleted") ?? []) as (Program | OldFile)[]).map((kept) => ("id" in kept ? kept : fromOldFile(kept, newId())));
  }

  setDeleted(deleted: Program[]): void {
    this.keepForReload("deleted", deleted);
  }

  private oldKeys(id: string): string[] {
    const name = this.oldNames.get(id);
    return name === undefined ? [] : [OLD_FILE + name, OPTIONS + name];
  }

  /** Keeps a value for this tab alone, until it is closed. */
  private keepForReload(key: string, value: unknown): void {
    const isKept = this.write("sessionStorage", PREFIX + key, value);
    if (!isKept) this.write("sessionStorage", PREFIX + key, undefined);
    this.fallback.set(key, isKept ? undefined : value);
  }

  private keptForReload(key: string): unknown {
    return this.fallback.get(key) ?? this.read("sessionStorage", PREFIX + key);
  }

  /** The rest of each key that starts so, in an order on which all tabs agree. */
  private keysAfter(start: string): string[] {
    const keys = attempt(() => Array.from({ length: this.browser.localStorage.length }, (_, index) => this.browser.localStorage.key(index)));
    return (keys ?? []).flatMap((key) => (key?.startsWith(start) ? [key.slice(start.length)] : [])).sort();
  }

  private read(area: keyof Browser, key: string): unknown {
    return attempt(() => JSON.parse(this.browser[area].getItem(key) ?? ""));
  }

  /** `undefined` removes the key. The result says whether the browser allowed it. */
  private write(area: keyof Browser, key: string, value: unknown): boolean {
    try {
      if (value === undefined) this.browser[area].removeItem(key);
      else this.browser[area].setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }
}

function oldId(name: string): string {
  return `1/${name}`;
}

function fromOldFile({ name, text, settings }: OldFile, id: string): Program {
  return { id, name, text, settings: settingsFor(name, settings) };
}

/** A browser may forbid storage altogether. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
