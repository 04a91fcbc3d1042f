// The controls, and the step that they lead to.
/* global SourceView, PictureView, HistoryView */

/** @typedef {[source: number, startByte: number, endByte: number]} Place */
/** @typedef {[startByte: number, endByte: number, className: string]} ColouredPart */
/**
 * @typedef {object} Step
 * @property {"start" | "end" | "finished" | "stopped" | "failed"} kind Of an expression, or of the program.
 * @property {string} text
 * @property {string | null} rule
 * @property {Place | null} place
 * @property {number} depth How many expressions are unfinished around it.
 * @property {number} calls
 * @property {number} scene
 * @property {number} printed How many bytes of the output there are so far.
 * @property {string[]} heap What has happened on the heap since the step before.
 * @property {boolean} changes Whether any of that is more than a read.
 */
/**
 * @typedef {object} Recording
 * @property {{name: string, text: string, firstLine: number, highlights: ColouredPart[]}[]} sources
 * @property {Step[]} steps
 * @property {[markup: string, bounds: number[], subject: Subject | null][]} parts Each is in the scenes from one bound up to the next.
 * @property {[width: number, height: number]} size
 * @property {string} output
 * @property {Histories} histories
 */

const OUTPUT_SHOWN = 20000;

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {Recording} */
const recording = JSON.parse(byId("recording").textContent ?? "");
const { steps } = recording;
const lastStep = steps.length - 1;
const output = new TextEncoder().encode(recording.output);
const sourceView = new SourceView(byId("source"), recording.sources);
const pictureView = new PictureView(byId("heap"), recording);
const historyView = new HistoryView(byId("history"), recording, goTo);
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
let now = 0;
let addressTimer = 0;

/** @param {number} wanted */
function goTo(wanted) {
  now = Math.max(0, Math.min(lastStep, wanted));
  const { kind, text, rule, place, scene, printed, heap } = steps[now];
  slider.value = String(now);
  byId("counter").textContent = `Step ${now + 1} of ${lastStep + 1}`;
  if (place) byId("source-name").textContent = recording.sources[place[0]].name;
  Object.assign(byId("rule"), { textContent: [text, ...heap.map((line) => `heap: ${line}`)].join("\n"), className: `pane ${kind}` });
  byId("rule-name").textContent = rule;
  byId("output").textContent = new TextDecoder().decode(output.subarray(Math.max(0, printed - OUTPUT_SHOWN), printed));
  byId("output").scrollTop = byId("output").scrollHeight;
  sourceView.show(place, kind);
  const focused = historyAt(document.activeElement);
  pictureView.show(scene, steps[Math.max(0, now - 1)].scene);
  showHistory();
  if (focused !== undefined) focusCell(focused);
  showAddress();
}

function showHistory() {
  const historyOf = historyView.finder(pictureView.subjects.filter((subject) => subject !== null), now);
  pictureView.offerHistories(historyOf, recording.histories.cells, historyView.chosen);
  historyView.show(now);
}

/** @param {EventTarget | null} target @returns {number | undefined} The history of the cell that it is a part of. */
function historyAt(target) {
  const part = target instanceof Element ? target.closest("[data-history]") : null;
  return part ? Number(part.getAttribute("data-history")) : undefined;
}

/** @param {number | undefined} history */
function focusCell(history) {
  (pictureView.cells().find((cell) => historyAt(cell) === history) ?? byId("heap")).focus({ preventScroll: true });
}

/** @param {number | undefined} history */
function chooseHistory(history) {
  if (history === undefined) return;
  historyView.chosen = history;
  showHistory();
  historyView.focus(historyView.currentEntry(now));
}

/** Each press goes on to the next cell of the picture. */
function chooseNextHistory() {
  const histories = pictureView.cells().map(historyAt);
  chooseHistory(histories[(histories.indexOf(historyView.chosen) + 1) % histories.length]);
}

function closeHistory() {
  const closed = historyView.chosen;
  historyView.chosen = undefined;
  showHistory();
  focusCell(closed);
}

function leave() {
  if (historyView.chosen !== undefined) closeHistory();
  // The playground shows this page in a frame, whose keys it cannot hear.
  else if (window.parent !== window) window.parent.postMessage("close", "*");
}

/** Browsers ignore a burst of changes to the address, so in one only the first and the last are made. */
function showAddress() {
  const write = () => location.protocol !== "about:" && history.replaceState(null, "", `#step=${now + 1}`);
  if (addressTimer === 0) write();
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => {
    addressTimer = 0;
    write();
  }, 40);
}

/** @param {(step: Step, index: number) => boolean} isWanted @returns {number} The next such step, or the last. */
function next(isWanted) {
  const found = steps.findIndex((step, index) => index > now && isWanted(step, index));
  return found < 0 ? lastStep : found;
}

/** Whether the step comes to a line with a breakpoint, or comes round to it again.
 * @param {Step} step @param {number} index @returns {boolean} */
function breaks({ kind, place, depth, calls }, index) {
  const [line, before] = [sourceView.lineName(place), steps[index - 1]];
  // An expression with nothing inside it has only an end.
  const begins = kind === "start" || depth >= before.depth;
  const hasArrived = sourceView.lineName(before.place) !== line || before.calls < calls || (place?.[1] ?? 0) < (before.place?.[1] ?? 0);
  return begins && hasArrived && sourceView.breakpoints.has(line);
}

/** @type {[button: string, key: string, target: () => number][]} */
const MOVES = [
  ["first", "home", () => 0],
  ["back", "arrowleft", () => now - 1],
  ["forward", "arrowright", () => now + 1],
  ["over", "o", () => next((step) => step.depth <= steps[now].depth)],
  ["out", "u", () => next((step) => (steps[now].calls > 1 ? step.calls < steps[now].calls : step.depth < Math.max(1, steps[now].depth)))],
  ["change-back", "shift+h", () => Math.max(0, steps.findLastIndex((step, index) => index < now && step.changes))],
  ["change", "h", () => next((step) => step.changes)],
  ["continue", "c", () => next(breaks)],
  ["last", "end", () => lastStep],
];

function zoom() {
  pictureView.isFullSize = !pictureView.isFullSize;
  byId("zoom").setAttribute("aria-pressed", String(pictureView.isFullSize));
  pictureView.fit();
}

function save() {
  const href = URL.createObjectURL(new Blob([pictureView.asFile()], { type: "image/svg+xml" }));
  Object.assign(document.createElement("a"), { href, download: `step-${now + 1}.svg` }).click();
}

/** @type {Map<string, () => void>} */
const keys = new Map([["z", zoom], ["s", save], ["b", () => sourceView.toggleByKey()], ["l", chooseNextHistory], ["escape", leave]]);
for (const [button, key, target] of MOVES) {
  keys.set(key, () => goTo(target()));
  byId(button).addEventListener("click", () => goTo(target()));
}
byId("zoom").addEventListener("click", zoom);
byId("save").addEventListener("click", save);
byId("close-history").addEventListener("click", closeHistory);
byId("heap").addEventListener("click", ({ target }) => chooseHistory(historyAt(target)));
byId("heap").addEventListener("keydown", (event) => {
  if (!["Enter", " "].includes(event.key) || historyAt(event.target) === undefined) return;
  event.preventDefault();
  chooseHistory(historyAt(event.target));
});
document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const action = (event.shiftKey && keys.get(`shift+${key}`)) || keys.get(key);
  const pane = document.activeElement;
  const scrollsPane = event.key.startsWith("Arrow") && pane?.matches(".pane") && pane.scrollWidth > pane.clientWidth && event.shiftKey;
  if (scrollsPane) pane?.scrollBy({ ArrowLeft: -80, ArrowRight: 80 }[event.key] ?? 0, 0);
  if (!action || scrollsPane || event.altKey || event.metaKey || event.ctrlKey) return;
  // A focused slider would otherwise move a second time.
  event.preventDefault();
  action();
});
slider.max = String(lastStep);
slider.addEventListener("input", () => goTo(slider.valueAsNumber));

const followAddress = () => goTo(Number(location.hash.match(/\d+/)?.[0] ?? 1) - 1);
window.addEventListener("hashchange", followAddress);
if (steps[lastStep].kind === "failed") byId("ending").textContent = "Error";
if (steps[lastStep].kind === "stopped") Object.assign(byId("notice"), { hidden: false, textContent: steps[lastStep].text });
followAddress();
