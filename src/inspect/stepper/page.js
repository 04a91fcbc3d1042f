// The controls, the source, the rule and the calls.
/* global buildTimeline, contentAt, HeapView, byId, textElement */

const FRAMES_SHOWN = 12;
const OPERATIONS_SHOWN = 8;
/** Of a very long source, this many bytes on each side of the current expression are shown. */
const CONTEXT_BYTES = 20000;
const OUTPUT_SHOWN = 20000;

/** @type {Record<string, string>} */
const RULE_SUMMARIES = {
  RefExp: "evaluate the operand, and put its value in a new cell",
  DerefExp: "evaluate the reference, and read its cell",
  AssignExp: "evaluate the value first, then the reference, and write the cell",
  FreeExp: "evaluate the reference, and remove its cell from the heap",
  LetExp: "evaluate the values, bind the names, and evaluate the body",
  LetLocalExp: "bind the names, evaluate the body, and free their cells",
  LetrecExp: "bind the functions, and evaluate the body",
  CallExp: "evaluate the function, then the arguments, then its body",
  IfExp: "evaluate the test, and then one branch",
  LambdaExp: "make a closure over the variables that the body uses",
  VarExp: "look the name up in the environment",
  DefineDecl: "evaluate the expression, and bind the name for good",
};

/** @type {Recording} */
const recording = JSON.parse(byId("recording").textContent ?? "");
const timeline = buildTimeline(recording);
const heapView = new HeapView(timeline);
const lastStep = timeline.states.length - 1;
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const sourceBytes = recording.sources.map(({ text }) => new TextEncoder().encode(text));

/** @param {State} state @param {string} look */
function showSource({ place }, look) {
  const [source, start, end] = place ?? [recording.first?.[0] ?? 0, 0, 0];
  const bytes = sourceBytes[source] ?? new Uint8Array();
  const text = (/** @type {number} */ from, /** @type {number} */ to) => new TextDecoder().decode(bytes.subarray(Math.max(0, from), to));
  const shownEnd = Math.min(end, start + CONTEXT_BYTES);
  byId("source-name").textContent = `Source: ${recording.sources[source]?.name ?? "empty"}`;
  byId("before").textContent = text(start - CONTEXT_BYTES, start);
  byId("after").textContent = text(shownEnd, shownEnd + CONTEXT_BYTES);
  const [pane, mark] = [byId("source"), byId("current")];
  Object.assign(mark, { textContent: text(start, shownEnd), className: look, hidden: start === end });
  if (mark.offsetTop < pane.scrollTop || mark.offsetTop > pane.scrollTop + pane.clientHeight - 30) {
    pane.scrollTop = mark.offsetTop - pane.clientHeight / 3;
  }
}

/** @param {State} state @param {boolean} isLast @returns {string} */
function ruleText({ rule, value, operations }, isLast) {
  const lines = operations.slice(0, OPERATIONS_SHOWN).map(({ line }) => `heap: ${line}`);
  if (operations.length > OPERATIONS_SHOWN) lines.push(`heap: ${operations.length - OPERATIONS_SHOWN} more operations`);
  if (isLast) return [...lines, recording.ending.text].join("\n");
  const heading = value ? `${rule} gives ${value.text}` : `${rule}: ${RULE_SUMMARIES[rule] ?? "evaluate this expression"}`;
  return [heading, ...lines].join("\n");
}

/** @param {State} state @param {number} step @returns {[HTMLElement, Shown][]} Each variable's line, and its value. */
function showFrames(state, step) {
  /** @type {[HTMLElement, Shown][]} */
  const variables = [];
  const box = (/** @type {string} */ title, /** @type {Binding | null} */ bindings, /** @type {boolean} */ hidesShadowed) => {
    const element = Object.assign(document.createElement("div"), { className: "frame" });
    const seen = new Set();
    for (let it = bindings; it; it = it.outer) {
      const isShadowed = seen.has(it.name);
      seen.add(it.name);
      if (isShadowed && hidesShadowed) continue;
      const dangles = it.value.locs.some((loc) => contentAt(timeline.cells.get(loc), step)?.isFreed);
      const line = textElement(`${it.name} = ${it.value.text}${dangles ? " (dangling)" : ""}${isShadowed ? " (shadowed)" : ""}`);
      element.prepend(line);
      variables.push([line, it.value]);
    }
    element.prepend(textElement(title));
    return element;
  };
  /** @type {Frame[]} */
  const frames = [];
  for (let frame = /** @type {Frame | null} */ (state.frame); frame; frame = frame.caller) frames.push(frame);
  const shown = frames.slice(0, FRAMES_SHOWN).filter((frame) => frame.caller || frame.bindings);
  const boxes = shown.map((frame) => box(frame.caller ? `call of ${frame.title}` : frame.title, frame.bindings, false));
  boxes[0]?.classList.add("running");
  if (frames.length > FRAMES_SHOWN + 1) boxes.push(box(`… ${frames.length - FRAMES_SHOWN - 1} more calls`, null, false));
  byId("frames").replaceChildren(...boxes, box("definitions", state.globals, true));
  return variables;
}

/** @param {number} wanted */
function goTo(wanted) {
  const step = Math.max(0, Math.min(lastStep, wanted));
  const state = timeline.states[step];
  const look = step === lastStep ? recording.ending.kind : state.value ? "done" : "";
  slider.value = String(step);
  byId("counter").textContent = `Step ${step + 1} of ${lastStep + 1}`;
  showSource(state, look);
  Object.assign(byId("rule"), { textContent: ruleText(state, step === lastStep), className: look });
  byId("output").textContent = timeline.output.slice(Math.max(0, state.outputLength - OUTPUT_SHOWN), state.outputLength);
  byId("output").scrollTop = byId("output").scrollHeight;
  heapView.show(step, showFrames(state, step));
}

/** @type {[button: string, key: string, target: () => number][]} */
const MOVES = [
  ["first", "Home", () => 0],
  ["back", "ArrowLeft", () => slider.valueAsNumber - 1],
  ["forward", "ArrowRight", () => slider.valueAsNumber + 1],
  ["last", "End", () => lastStep],
];
for (const [button, key, target] of MOVES) {
  byId(button).addEventListener("click", () => goTo(target()));
  document.addEventListener("keydown", (event) => {
    if (event.key !== key || event.altKey || event.metaKey) return;
    // A focused slider would otherwise move a second time.
    event.preventDefault();
    goTo(target());
  });
}
slider.max = String(lastStep);
slider.addEventListener("input", () => goTo(slider.valueAsNumber));
if (recording.ending.kind === "stopped") Object.assign(byId("notice"), { hidden: false, textContent: recording.ending.text });
goTo(0);
