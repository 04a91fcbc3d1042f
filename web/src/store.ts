// What the browser keeps for the visitor. docs/playground.md lists the keys.

import { keepWithPage, keptWithPage } from "./fallback";
import type { Change, Settings } from "./protocol";

/** The number is the format's version. */
const PREFIX = "reflang/1/";
const FILE = "file/";
const OPTIONS = "options/";
const FINISHED = "finished/";
const LONGEST_HISTORY = 1000;

/** A file with all that belongs to it. */
export interface Program {
  name: string;
  text: string;
  settings: Settings;
}

/** What belongs to one tab. A new tab starts from the last one's. */
interface Tab {
  journal: Change[];
  file: string;
  /** The prompt's unfinished entry. */
  entry: string;
  /** In per cent, by the splitter's id. */
  sizes: Record<string, number>;
  /** The practice in hand. Its text is empty unless it is a teacher's file. */
  lesson: { name: string; text: string; answers: string[] };
  /** Earlier releases had one set of options, which was that of the open file. */
  settings: Settings;
}

type Area = "localStorage" | "sessionStorage";

export class Store {
  tab<K extends keyof Tab>(key: K): Tab[K] | undefined {
    return (keptWithPage(key) ?? read("sessionStorage", key) ?? read("localStorage", key)) as Tab[K] | undefined;
  }

  setTab<K extends keyof Tab>(key: K, value: Tab[K] | undefined): void {
    keepForReload(key, value);
    // A copy that is out of date would take room from the files, and be of no use.
    if (!write("localStorage", key, value)) write("localStorage", key, undefined);
  }

  history(): string[] {
    const stored = keptWithPage("history") ?? read("localStorage", "history");
    return Array.isArray(stored) ? stored : [];
  }

  remember(entry: string): void {
    const entries = [...this.history().filter((it) => it !== entry), entry].slice(-LONGEST_HISTORY);
    keepWithPage("history", write("localStorage", "history", entries) ? undefined : entries);
  }

  isFinished(topic: string): boolean {
    return read("localStorage", FINISHED + topic) === true;
  }

  noteFinished(topic: string): void {
    write("localStorage", FINISHED + topic, true);
  }

  /** Each file has a key of its own, so that saving one cannot harm another. */
  files(): Map<string, string> {
    const keys = (attempt(() => Object.keys(localStorage)) ?? []).filter((key) => key.startsWith(PREFIX + FILE));
    const names = keys.map((key) => key.slice((PREFIX + FILE).length));
    return new Map(names.map((name) => [name, String(read("localStorage", FILE + name) ?? "")]));
  }

  /** Says whether the browser took it. */
  setFile(name: string, text: string): boolean {
    if (write("localStorage", FILE + name, text)) return true;
    // A file matters more than the session that a new tab would start from.
    write("localStorage", "journal", undefined);
    return write("localStorage", FILE + name, text);
  }

  removeFile(name: string): void {
    write("localStorage", FILE + name, undefined);
    write("localStorage", OPTIONS + name, undefined);
  }

  settings(name: string): Settings | undefined {
    return read("localStorage", OPTIONS + name) as Settings | undefined;
  }

  setSettings(name: string, settings: Settings): void {
    write("localStorage", OPTIONS + name, settings);
  }
}

/** Keeps a value for this tab alone, until it is closed. */
export function keepForReload(key: string, value: unknown): void {
  keepWithPage(key, write("sessionStorage", key, value) ? undefined : value);
}

export function keptForReload(key: string): unknown {
  return keptWithPage(key) ?? read("sessionStorage", key);
}

function read(area: Area, key: string): unknown {
  return attempt(() => JSON.parse(window[area].getItem(PREFIX + key) ?? ""));
}

/** `undefined` removes the key. The result says whether the browser allowed it. */
function write(area: Area, key: string, value: unknown): boolean {
  try {
    if (value === undefined) window[area].removeItem(PREFIX + key);
    else window[area].setItem(PREFIX + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** A browser may forbid storage altogether. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
