// The history of the cell that the reader has chosen. Each entry leads to its step.
/* exported HistoryView */

/** @typedef {[step: number | null, words: string, line: number | null]} Entry */
/**
 * @typedef {object} Histories The other members name a history by its index in `cells`.
 * @property {{name: string, entries: Entry[]}[]} cells
 * @property {[since: number, name: string, history: number][]} globals
 * @property {[since: number, frames: (number | null)[][]][]} frames The innermost frame is first and the outermost
 * last, and each has its newest variable first.
 * @property {number | null} cutAt The step from which on entries are missing.
 */
/**
 * What a part of the picture stands for: a cell, a definition, a frame's row, or a cell inside another box.
 * @typedef {{history: number} | {global: string} | {frame: number, row: number} | {title: string, since: number}} Subject
 */

/** Of a long history, only the entries this near the current one are in the page. */
const NEARBY_ENTRIES = 200;

class HistoryView {
  /** @param {HTMLElement} panel @param {Recording} recording @param {(step: number) => void} goTo */
  constructor(panel, { histories, steps }, goTo) {
    this.panel = panel;
    this.list = /** @type {HTMLElement} */ (panel.querySelector("ol"));
    this.histories = histories;
    this.steps = steps;
    this.goTo = goTo;
    /** @type {number | undefined} */
    this.chosen = undefined;
    this.list.addEventListener("keydown", (event) => this.moveFocus(event));
  }

  /** @param {Subject[]} subjects All that are shown at the step. @param {number} step
   * @returns {(subject: Subject) => number | undefined} Finds a subject's history. */
  finder(subjects, step) {
    const { cells, globals, frames } = this.histories;
    const rows = subjects.filter((subject) => "frame" in subject);
    const variables = frames.findLast(([since]) => since <= step)?.[1] ?? [];
    const innermostFirst = [...new Set(rows.map(({ frame }) => frame))].sort((a, b) => b - a);
    return (subject) => {
      if ("history" in subject) return subject.history;
      if ("global" in subject) return globals.findLast(([since, name]) => since <= step && name === subject.global)?.[2];
      if ("title" in subject) {
        const found = cells.findLastIndex(({ name, entries }) => name === subject.title && this.steps[entries[0][0] ?? 0].scene <= subject.since);
        return found < 0 ? undefined : found;
      }
      // Row 0 is the frame's heading.
      if (subject.row === 0) return undefined;
      // The picture leaves out the frames in the middle of a deep stack, and the first rows of a long frame.
      const lastRow = Math.max(...rows.filter(({ frame }) => frame === subject.frame).map(({ row }) => row));
      return variables.at(subject.frame === 0 ? -1 : innermostFirst.indexOf(subject.frame))?.[lastRow - subject.row] ?? undefined;
    };
  }

  /** @param {number} step @returns {number} The index of the last entry that has happened by then, or -1. */
  currentEntry(step) {
    return this.histories.cells[this.chosen ?? 0].entries.findLastIndex(([at]) => (at ?? 0) <= step);
  }

  /** @param {number} step */
  show(step) {
    this.panel.hidden = this.chosen === undefined;
    if (this.chosen === undefined) return;
    const { name, entries } = this.histories.cells[this.chosen];
    const current = this.currentEntry(step);
    const first = Math.max(0, current - NEARBY_ENTRIES);
    const focused = this.list.contains(document.activeElement) ? document.activeElement?.getAttribute("data-entry") : null;
    const items = entries.slice(first, current + NEARBY_ENTRIES).map((entry, offset) => this.item(entry, first + offset, current));
    this.list.replaceChildren(...items);

    const count = `${entries.length.toLocaleString("en")} ${entries.length === 1 ? "entry" : "entries"}`;
    const nearest = items.length < entries.length ? ", of which the nearest are shown" : "";
    const cut = this.histories.cutAt === null ? "" : `. Changes from step ${this.histories.cutAt + 1} on are not recorded`;
    /** @type {HTMLElement} */ (this.panel.querySelector("h2")).textContent = `History of ${name.replaceAll("`", "")}: ${count}${nearest}${cut}`;
    this.list.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    if (focused === null) return;
    const isStillHere = entries[Number(focused)]?.[0] === step;
    this.focus(isStillHere ? Number(focused) : current);
  }

  /** @param {Entry} entry @param {number} index @param {number} current @returns {HTMLElement} */
  item([step, words, line], index, current) {
    const place = [step === null ? "" : `step ${step + 1}`, line === null ? "" : `line ${line}`].filter(Boolean).join(", ");
    const button = document.createElement("button");
    button.append(Object.assign(document.createElement("span"), { textContent: words }), place);
    button.dataset.entry = String(index);
    button.tabIndex = index === Math.max(0, current) ? 0 : -1;
    button.className = index > current ? "later" : "";
    if (index === current) button.setAttribute("aria-current", "step");
    button.addEventListener("click", () => this.goTo(step ?? 0));
    const item = document.createElement("li");
    item.append(button);
    return item;
  }

  /** @param {number} index */
  focus(index) {
    /** @type {HTMLElement | null} */ (this.list.querySelector(`[data-entry="${Math.max(0, index)}"]`))?.focus();
  }

  /** @param {KeyboardEvent} event */
  moveFocus(event) {
    const item = document.activeElement?.closest("li");
    const next = { ArrowUp: item?.previousElementSibling, ArrowDown: item?.nextElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.querySelector("button")?.focus();
    next.querySelector("button")?.click();
  }
}
