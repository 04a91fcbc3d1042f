// Turns the recorded changes into states. States share all that they have in common, so any step is at hand at once.
/* exported buildTimeline, contentAt, lostCells */

/** @typedef {[source: number, startByte: number, endByte: number]} Place */
/** @typedef {[name: string, value: number][]} Variables */
/** @typedef {{text: string, locs: number[], isWhole: boolean}} Shown A value, with the locations inside it. */
/**
 * @typedef {{op: "enter", rule: string, place: Place, isStep: boolean}
 *   | {op: "leave", value: number, isStep: boolean}
 *   | {op: "call", title: string, variables: Variables, isTail: boolean, inLibrary: boolean}
 *   | {op: "return"}
 *   | {op: "bind" | "define", variables: Variables}
 *   | {op: "cell", loc: number, title: string, value: number | null, line: string | null}
 *   | {op: "output", text: string}} Change
 */
/**
 * @typedef {object} Recording
 * @property {{name: string, text: string}[]} sources
 * @property {Place | null} first The program's first form.
 * @property {Shown[]} values
 * @property {number[]} gone Locations that were pointed at when they had no cell.
 * @property {boolean} isPartial Whether some variables were left out.
 * @property {Change[]} changes
 * @property {{kind: "finished" | "stopped" | "failed", text: string}} ending
 */
/** @typedef {{name: string, value: Shown, outer: Binding | null}} Binding */
/** @typedef {{title: string, bindings: Binding | null, caller: Frame | null, inLibrary: boolean}} Frame */
/** @typedef {{locs: number[], isWhole: boolean, next: Held | null}} Held What unfinished expressions still need. */
/** @typedef {{rule: string, place: Place, frame: Frame, held: Held | null, keepsOperands: boolean}} Open */
/** @typedef {{step: number, value: Shown | null, isFreed: boolean}} Content */
/** @typedef {{loc: number, title: string, row: number, history: Content[]}} HeapCell */
/**
 * @typedef {object} State
 * @property {string} rule
 * @property {Place | null} place
 * @property {Shown | null} value The expression's value, once it has one.
 * @property {Frame} frame
 * @property {Binding | null} globals
 * @property {Held | null} held
 * @property {{loc: number, line: string}[]} operations What happened on the heap since the step before.
 * @property {number} outputLength
 */
/** @typedef {{states: State[], cells: Map<number, HeapCell>, output: string, isPartial: boolean}} Timeline */

/** Rules that drop each part's value before they start the next. */
const SEQUENCING_RULES = new Set(["BeginExp", "WhileExp", "BlockExp", "CondExp"]);

class TimelineBuilder {
  /** @param {Recording} recording */
  constructor(recording) {
    this.recording = recording;
    /** @type {Timeline} */
    this.timeline = { states: [], cells: new Map(), output: "", isPartial: recording.isPartial };
    /** @type {Open[]} */
    this.open = [];
    /** @type {Frame} */
    this.frame = { title: "top level", bindings: null, caller: null, inLibrary: false };
    /** @type {Binding | null} */
    this.globals = null;
    /** @type {Held | null} */
    this.held = null;
    /** @type {State["operations"]} */
    this.operations = [];
  }

  /** @param {Change} change */
  apply(change) {
    const inner = this.open.at(-1);
    if (change.op === "enter") {
      if (!inner?.keepsOperands) this.held = inner?.held ?? null;
      const { rule, place } = change;
      this.open.push({ rule, place, frame: this.frame, held: this.held, keepsOperands: !SEQUENCING_RULES.has(rule) });
      if (change.isStep) this.addState(rule, place, null);
    } else if (change.op === "leave" && inner) {
      this.leave(inner, this.recording.values[change.value], change.isStep);
    } else if (change.op === "call") {
      const caller = change.isTail ? this.frame.caller : this.frame;
      const { title, inLibrary } = change;
      this.frame = { title, bindings: this.bound(null, change.variables), caller, inLibrary };
      // What the prelude keeps cannot be seen, so all that reaches it counts as held until it returns.
      if (inner && !inLibrary && !caller?.inLibrary) inner.keepsOperands = false;
    } else if (change.op === "return") {
      this.frame = this.frame.caller ?? this.frame;
    } else if (change.op === "bind") {
      this.frame = { ...this.frame, bindings: this.bound(this.frame.bindings, change.variables) };
      if (inner) inner.keepsOperands = false;
    } else if (change.op === "define") {
      this.globals = this.bound(this.globals, change.variables);
    } else if (change.op === "cell") {
      this.changeCell(change.loc, change.title, change.value, change.line);
    } else if (change.op === "output") {
      this.timeline.output += change.text;
    }
  }

  /** @param {Open} inner @param {Shown} value @param {boolean} isStep */
  leave(inner, value, isStep) {
    this.open.pop();
    this.frame = inner.frame;
    this.held = value.locs.length > 0 || !value.isWhole ? { ...value, next: inner.held } : inner.held;
    if (isStep) this.addState(inner.rule, inner.place, value);
  }

  /** @param {number} loc @param {string} title @param {number | null} value @param {string | null} line */
  changeCell(loc, title, value, line) {
    const { cells, states } = this.timeline;
    const cell = cells.get(loc) ?? { loc, title, row: cells.size, history: [] };
    cells.set(loc, cell);
    const content = value === null ? (cell.history.at(-1)?.value ?? null) : this.recording.values[value];
    cell.history.push({ step: states.length, value: content, isFreed: value === null });
    if (line !== null) {
      this.operations.push({ loc, line });
      this.held = { locs: [loc], isWhole: true, next: this.held };
    }
  }

  /** @param {Binding | null} outer @param {Variables} variables @returns {Binding | null} */
  bound(outer, variables) {
    for (const [name, value] of variables) outer = { name, value: this.recording.values[value], outer };
    return outer;
  }

  /** @param {string} rule @param {Place | null} place @param {Shown | null} value */
  addState(rule, place, value) {
    const { frame, globals, held } = this;
    const operations = this.operations.splice(0);
    this.timeline.states.push({ rule, place, value, frame, globals, held, operations, outputLength: this.timeline.output.length });
  }
}

/** @param {Recording} recording @returns {Timeline} */
function buildTimeline(recording) {
  const builder = new TimelineBuilder(recording);
  const changed = new Set(recording.changes.map((change) => (change.op === "cell" ? change.loc : null)));
  for (const loc of recording.gone.filter((loc) => !changed.has(loc))) builder.changeCell(loc, `loc:${loc}`, null, null);
  recording.changes.forEach((change) => builder.apply(change));
  const unfinished = builder.open.at(-1);
  if (!unfinished) builder.held = null;
  builder.addState(unfinished?.rule ?? "", unfinished?.place ?? null, null);
  return builder.timeline;
}

/** What the cell holds at a step, unless it does not exist yet.
 * @param {HeapCell | undefined} cell @param {number} step @returns {Content | undefined} */
function contentAt(cell, step) {
  const history = cell?.history ?? [];
  let [low, high] = [0, history.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (history[middle].step <= step) low = middle + 1;
    else high = middle;
  }
  return history[low - 1];
}

/** The live cells that nothing reaches. It is empty where the recording has too little to be sure.
 * @param {Timeline} timeline @param {number} step @returns {Set<number>} */
function lostCells(timeline, step) {
  const state = timeline.states[step];
  /** @type {{locs: number[], isWhole: boolean}[]} */
  const pending = [];
  const defined = new Set();
  for (let it = state.globals; it; it = it.outer) if (!defined.has(it.name) && defined.add(it.name)) pending.push(it.value);
  for (let it = state.held; it; it = it.next) pending.push(it);
  for (let frame = /** @type {Frame | null} */ (state.frame); frame; frame = frame.caller) {
    for (let it = frame.bindings; it; it = it.outer) pending.push(it.value);
  }
  const reached = new Set();
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (!value.isWhole || timeline.isPartial) return new Set();
    for (const loc of value.locs.filter((loc) => !reached.has(loc))) {
      reached.add(loc);
      const content = contentAt(timeline.cells.get(loc), step);
      if (!content) return new Set();
      if (content.value && !content.isFreed) pending.push(content.value);
    }
  }
  const isLost = (/** @type {number} */ loc) => !reached.has(loc) && contentAt(timeline.cells.get(loc), step)?.isFreed === false;
  return new Set([...timeline.cells.keys()].filter(isLost));
}
