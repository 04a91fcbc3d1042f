// The last resort, where storage is full or forbidden: the page's entry in the tab's history outlasts a reload.

import type { Fallback } from "./model/store";

/** Browsers refuse more than about ten changes of that entry in a second. */
const PAUSE_MS = 150;

const kept: Record<string, unknown> = { ...history.state?.kept };
let isInUse = false;
let timer: number | undefined;

export const fallback: Fallback = {
  get: (key) => kept[key],
  set(key, value): void {
    if (value === undefined && kept[key] === undefined) return;
    kept[key] = value;
    isInUse = true;
    timer ??= window.setTimeout(write, PAUSE_MS);
  },
};

function write(): void {
  timer = undefined;
  try {
    if (isInUse) history.replaceState({ ...history.state, kept }, "");
  } catch {
    // The page already says that it cannot save, and offers a download.
  }
}

// A link or the stepper moves the tab to another entry.
for (const event of ["beforeunload", "popstate"]) addEventListener(event, write);
