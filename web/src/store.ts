// What the browser keeps for the visitor. Each file has a key of its own, so that two tabs lose nothing of each other's.

import type { Change, Settings } from "./protocol";

/** The number is the format's version. */
const PREFIX = "reflang/1/";
const FILE = "file/";
const LONGEST_HISTORY = 1000;

/** What belongs to one tab. A new tab starts from the last one's. */
interface Tab {
  journal: Change[];
  settings: Settings;
  file: string;
}

export class Store {
  /** What the browser has refused to keep. */
  private readonly unsaved = new Map<string, unknown>();

  constructor(private readonly onRefusal: () => void) {}

  tab<K extends keyof Tab>(key: K): Tab[K] | undefined {
    return this.read("sessionStorage", key) ?? this.read("localStorage", key);
  }

  setTab<K extends keyof Tab>(key: K, value: Tab[K]): void {
    this.write("sessionStorage", key, value);
    this.write("localStorage", key, value);
  }

  history(): string[] {
    return this.read("localStorage", "history") ?? [];
  }

  remember(entry: string): void {
    this.write("localStorage", "history", [...this.history().filter((it) => it !== entry), entry].slice(-LONGEST_HISTORY));
  }

  files(): Map<string, string> {
    const stored = attempt(() => Object.keys(localStorage)) ?? [];
    const keys = [...stored, ...this.unsaved.keys()].filter((key) => key.startsWith(PREFIX + FILE)).sort();
    const file = (key: string): [string, string] => [key.slice((PREFIX + FILE).length), this.read("localStorage", key.slice(PREFIX.length)) ?? ""];
    return new Map(keys.map(file));
  }

  setFile(name: string, text: string): void {
    this.write("localStorage", FILE + name, text);
  }

  removeFile(name: string): void {
    this.unsaved.delete(PREFIX + FILE + name);
    attempt(() => localStorage.removeItem(PREFIX + FILE + name));
  }

  private read<T>(area: "localStorage" | "sessionStorage", key: string): T | undefined {
    return (this.unsaved.get(PREFIX + key) as T | undefined) ?? attempt(() => JSON.parse(window[area].getItem(PREFIX + key) ?? ""));
  }

  private write(area: "localStorage" | "sessionStorage", key: string, value: unknown): void {
    try {
      window[area].setItem(PREFIX + key, JSON.stringify(value));
      this.unsaved.delete(PREFIX + key);
    } catch {
      this.unsaved.set(PREFIX + key, value);
      this.onRefusal();
    }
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
