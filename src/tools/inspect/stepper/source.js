// The source, with its line numbers, its breakpoints and the current expression.
/* exported SourceView */

/** Of a long source, only the lines this near the current one are in the page. */
const NEARBY_LINES = 300;
const LONGEST_LINE = 20000;

class SourceView {
  /** @param {HTMLElement} pane @param {Recording["sources"]} sources */
  constructor(pane, sources) {
    this.pane = pane;
    this.sources = sources.map(({ text, firstLine, highlights }) => {
      const bytes = new TextEncoder().encode(text.replace(/\n$/, ""));
      const starts = [0];
      for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) starts.push(at + 1);
      return { bytes, starts, firstLine, highlights };
    });
    /** @type {Set<string>} */
    this.breakpoints = new Set();
    /** @type {Place | null} */
    this.place = null;
    this.shown = { source: -1, first: 0, end: 0 };
    pane.addEventListener("click", ({ target }) => {
      const line = /** @type {Element} */ (target).closest(".line");
      if (line && getSelection()?.isCollapsed !== false) this.toggle([...pane.children].indexOf(line) + this.shown.first);
    });
    pane.addEventListener("keydown", (event) => this.moveFocus(event));
  }

  /** @param {Place} place @returns {number} The index of the line where it starts. */
  lineOf([source, start]) {
    const { starts } = this.sources[source];
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      [low, high] = starts[middle] <= start ? [middle, high] : [low, middle];
    }
    return low;
  }

  /** @param {Place | null} place @returns {string} What a breakpoint on its line is called. */
  lineName(place) {
    return place ? `${place[0]}:${this.lineOf(place)}` : "";
  }

  /** @param {number} line */
  toggle(line) {
    const name = `${this.shown.source}:${line}`;
    const isSet = !this.breakpoints.delete(name) && Boolean(this.breakpoints.add(name));
    this.pane.children[line - this.shown.first]?.firstElementChild?.setAttribute("aria-pressed", String(isSet));
  }

  /** On the line whose number has the focus, or else on the current one. */
  toggleByKey() {
    const focused = [...this.pane.children].findIndex((line) => line.contains(document.activeElement));
    if (focused >= 0) this.toggle(focused + this.shown.first);
    else if (this.place) this.toggle(this.lineOf(this.place));
  }

  /** @param {KeyboardEvent} event */
  moveFocus(event) {
    const line = document.activeElement?.closest(".line");
    const next = { ArrowUp: line?.previousElementSibling, ArrowDown: line?.nextElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.querySelector("button")?.focus();
  }

  /** @param {Place | null} place @param {string} kind */
  show(place, kind) {
    [this.place, this.pane.className] = [place, `pane ${kind}`];
    if (!place) return;
    const [source, start, end] = place;
    const { bytes, starts } = this.sources[source];
    const current = this.lineOf(place);
    if (source !== this.shown.source || current < this.shown.first || current >= this.shown.end) this.fill(source, current);
    const text = (/** @type {number} */ from, /** @type {number} */ to) => this.coloured(source, from, Math.min(to, from + LONGEST_LINE));
    [...this.pane.children].forEach((line, offset) => {
      const index = this.shown.first + offset;
      const [number, code] = /** @type {HTMLElement[]} */ ([...line.children]);
      const [from, to] = [starts[index], (starts[index + 1] ?? bytes.length + 1) - 1];
      const [left, right] = [start, end].map((at) => Math.max(from, Math.min(to, at)));
      number.tabIndex = index === current ? 0 : -1;
      if (left < right) {
        const mark = document.createElement("mark");
        mark.append(text(left, right));
        code.replaceChildren(text(Math.max(from, left - LONGEST_LINE), left), mark, text(right, to));
      } else if (!code.hasChildNodes() || code.querySelector("mark")) {
        code.replaceChildren(text(from, to));
      }
    });
    const shown = /** @type {HTMLElement} */ (this.pane.querySelector("mark") ?? this.pane.children[current - this.shown.first]);
    const { scrollTop, clientHeight } = this.pane;
    if (shown.offsetTop < scrollTop || shown.offsetTop > scrollTop + clientHeight - 30) this.pane.scrollTop = shown.offsetTop - clientHeight / 3;
  }

  /** @param {number} source @param {number} from @param {number} to @returns {DocumentFragment} Those bytes. */
  coloured(source, from, to) {
    const { bytes, highlights } = this.sources[source];
    const text = (/** @type {number} */ start, /** @type {number} */ end) => new TextDecoder().decode(bytes.subarray(start, end));
    const parts = document.createDocumentFragment();
    let done = from;
    for (const [start, end, className] of highlights) {
      if (start >= to) break;
      if (end <= from) continue;
      const [left, right] = [Math.max(start, from), Math.min(end, to)];
      parts.append(text(done, left), Object.assign(document.createElement("span"), { className, textContent: text(left, right) }));
      done = right;
    }
    parts.append(text(done, to));
    return parts;
  }

  /** @param {number} source @param {number} current */
  fill(source, current) {
    const { starts, firstLine } = this.sources[source];
    const [first, end] = [Math.max(0, current - NEARBY_LINES), Math.min(starts.length, current + NEARBY_LINES)];
    this.shown = { source, first, end };
    const line = (/** @type {number} */ index) => {
      const number = Object.assign(document.createElement("button"), { textContent: index + firstLine });
      number.setAttribute("aria-label", `Breakpoint on line ${index + firstLine}`);
      number.setAttribute("aria-pressed", String(this.breakpoints.has(`${source}:${index}`)));
      const row = Object.assign(document.createElement("div"), { className: "line" });
      row.append(number, document.createElement("span"));
      return row;
    };
    this.pane.replaceChildren(...Array.from({ length: end - first }, (_, offset) => line(first + offset)));
  }
}
