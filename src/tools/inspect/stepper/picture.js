// Shows the parts of the picture that are in a scene. They come drawn and placed.
/* exported PictureView */

/** Text that is smaller than this much of its size is hard to read, so the pane scrolls instead. */
const LEAST_SCALE = 0.48;
const MARGIN = 12;

class PictureView {
  /** @param {HTMLElement} pane @param {Recording} recording */
  constructor(pane, { parts, size }) {
    this.pane = pane;
    this.svg = /** @type {SVGSVGElement} */ (pane.firstElementChild);
    this.parts = parts;
    this.size = size;
    this.isFullSize = false;
    /** @type {(Subject | null)[]} What each child of the picture stands for. */
    this.subjects = [];
    this.svg.setAttribute("viewBox", `0 0 ${size[0]} ${size[1]}`);
    new ResizeObserver(() => this.fit()).observe(pane);
    this.fit();
  }

  fit() {
    const [width, height] = this.size;
    const fitting = Math.min((this.pane.offsetWidth - 4) / width, (this.pane.offsetHeight - 4) / height);
    const scale = this.isFullSize ? 1 : Math.max(LEAST_SCALE, Math.min(1.2, fitting));
    Object.assign(this.svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  }

  /** @returns {string} What is shown, as an image that needs nothing of this page. */
  asFile() {
    const copy = /** @type {SVGSVGElement} */ (this.svg.cloneNode(true));
    const { x, y, width, height } = this.svg.getBBox();
    const box = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
    const paper = document.createElementNS(copy.namespaceURI, "rect");
    for (const [name, value] of Object.entries({ ...box, fill: "white" })) paper.setAttribute(name, String(value));
    copy.prepend(paper);
    copy.removeAttribute("style");
    for (const part of copy.querySelectorAll("[data-history]")) {
      for (const name of ["data-history", "tabindex", "role", "aria-description"]) part.removeAttribute(name);
    }
    const font = { "font-family": getComputedStyle(this.svg).fontFamily, "font-size": 15 };
    const attributes = { viewBox: Object.values(box).join(" "), width: box.width, height: box.height, ...font };
    for (const [name, value] of Object.entries(attributes)) copy.setAttribute(name, String(value));
    return new XMLSerializer().serializeToString(copy);
  }

  /** @param {number} scene @param {number} before The scene of the step before. What that lacks is marked. */
  show(scene, before) {
    const isIn = (/** @type {number[]} */ bounds, /** @type {number} */ wanted) =>
      bounds.findIndex((bound) => bound > wanted) % 2 === 1;
    const shown = this.parts.filter(([, bounds]) => isIn(bounds, scene));
    // The user's text in the markup is escaped already.
    this.svg.innerHTML = shown.map(([markup]) => markup).join("");
    this.subjects = shown.map(([, , subject]) => subject);
    const changed = [...this.svg.children].filter((part, index) => !isIn(shown[index][1], before) && !part.matches(".caption"));
    changed.forEach((part) => part.classList.add("changed"));
    (changed.find((part) => part.matches(".box:not(.frame)")) ?? changed.find((part) => !part.matches(".arrow")))?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Makes a button of each part that has a history.
   * @param {(subject: Subject) => number | undefined} historyOf @param {Histories["cells"]} cells @param {number | undefined} chosen */
  offerHistories(historyOf, cells, chosen) {
    const offered = new Set();
    for (const [index, subject] of this.subjects.entries()) {
      const history = subject ? historyOf(subject) : undefined;
      if (history === undefined) continue;
      const part = this.svg.children[index];
      part.setAttribute("data-history", String(history));
      part.classList.toggle("chosen", history === chosen);
      // A cell is drawn in several parts, and Tab should stop at it once.
      if (offered.has(history)) continue;
      offered.add(history);
      part.setAttribute("tabindex", "0");
      part.setAttribute("role", "button");
      part.setAttribute("aria-description", `History of ${cells[history].name.replaceAll("`", "")}`);
    }
  }

  /** @returns {SVGElement[]} One part for each cell that has a history. */
  cells() {
    return [.../** @type {NodeListOf<SVGElement>} */ (this.svg.querySelectorAll("[role=button]"))];
  }
}
