// Draws the cells and the arrows. A cell keeps its row for good, and only the rows in sight are drawn.
/* exported HeapView, byId, textElement */
/* global contentAt, lostCells */

const ROW_HEIGHT = 60;
const CELL_HEIGHT = 48;
const SPARE_ROWS = 20;
const ARROWS_PER_VALUE = 8;

/** @param {string} id @returns {HTMLElement} */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** Users' text only ever reaches the page as text.
 * @param {string} text @returns {HTMLElement} */
function textElement(text) {
  return Object.assign(document.createElement("div"), { textContent: text });
}

class HeapView {
  /** @param {Timeline} timeline */
  constructor(timeline) {
    this.timeline = timeline;
    this.rows = [...timeline.cells.values()];
    this.step = 0;
    /** @type {Set<number>} */
    this.lost = new Set();
    /** @type {[HTMLElement, Shown][]} */
    this.variables = [];
    byId("cells").style.height = `${this.rows.length * ROW_HEIGHT}px`;
    for (const id of ["heap", "frames"]) byId(id).addEventListener("scroll", () => this.draw());
    window.addEventListener("resize", () => this.draw());
  }

  /** @param {number} step @param {[HTMLElement, Shown][]} variables Where arrows start. */
  show(step, variables) {
    [this.step, this.variables, this.lost] = [step, variables, lostCells(this.timeline, step)];
    const touched = this.timeline.cells.get(this.timeline.states[step].operations.at(-1)?.loc ?? NaN);
    const pane = byId("heap");
    const top = touched ? touched.row * ROW_HEIGHT : pane.scrollTop;
    if (top < pane.scrollTop || top + CELL_HEIGHT > pane.scrollTop + pane.clientHeight) pane.scrollTop = top - pane.clientHeight / 2;
    this.draw();
  }

  draw() {
    const pane = byId("heap");
    const first = Math.max(0, Math.floor(pane.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const near = this.rows.slice(first, Math.ceil((pane.scrollTop + pane.clientHeight) / ROW_HEIGHT) + SPARE_ROWS);
    byId("cells").replaceChildren(...near.flatMap((cell) => this.box(cell)));
    this.drawArrows(near);
  }

  /** @param {HeapCell} cell @returns {HTMLElement[]} */
  box(cell) {
    const content = contentAt(cell, this.step);
    if (!content) return [];
    const fate = content.isFreed ? "freed" : this.lost.has(cell.loc) ? "lost" : "";
    const box = document.createElement("div");
    box.className = `cell ${fate}`;
    box.classList.toggle("touched", this.timeline.states[this.step].operations.some(({ loc }) => loc === cell.loc));
    box.style.top = `${cell.row * ROW_HEIGHT}px`;
    box.title = content.value?.text ?? "";
    box.append(textElement(fate ? `${cell.title} · ${fate}` : cell.title), textElement(box.title));
    return [box];
  }

  /** Arrows from variables come in on the left, and arrows between cells loop round on the right.
   * @param {HeapCell[]} near */
  drawArrows(near) {
    const [origin, column, pane] = ["state", "cells", "heap"].map((id) => byId(id).getBoundingClientRect());
    const [left, right] = [column.left - origin.left, column.right - origin.left];
    const topOf = (/** @type {HeapCell} */ cell) => column.top - origin.top + cell.row * ROW_HEIGHT;
    /** @type {SVGElement[]} */
    const paths = [];
    for (const [element, value] of this.variables) {
      const box = element.getBoundingClientRect();
      const [x, y] = [box.right - origin.left, box.top + box.height / 2 - origin.top];
      if (box.bottom < pane.top || box.top > pane.bottom) continue;
      for (const [target, dangles] of this.targets(value)) {
        const end = topOf(target) + 12;
        paths.push(...arrow(`M${x},${y} C${x + 30},${y} ${left - 36},${end} ${left - 8},${end} H${left}`, left, end, -1, dangles));
      }
    }
    for (const cell of near) {
      const content = contentAt(cell, this.step);
      for (const [target, dangles] of content?.value && !content.isFreed ? this.targets(content.value) : []) {
        const [y, end] = [topOf(cell) + 36, topOf(target) + 12];
        const bulge = right + Math.min(68, 34 + Math.abs(end - y) / 8);
        paths.push(...arrow(`M${right},${y} C${bulge},${y} ${bulge},${end} ${right + 8},${end} H${right}`, right, end, 1, dangles));
      }
    }
    byId("arrows").style.clipPath = `inset(${pane.top - origin.top}px 0 0 0)`;
    byId("arrows").replaceChildren(...paths);
  }

  /** The cells that a value points at, each with whether it is freed.
   * @param {Shown} value @returns {[HeapCell, boolean][]} */
  targets(value) {
    return value.locs.slice(0, ARROWS_PER_VALUE).flatMap((loc) => {
      const cell = this.timeline.cells.get(loc);
      const content = contentAt(cell, this.step);
      return cell && content ? [/** @type {[HeapCell, boolean]} */ ([cell, content.isFreed])] : [];
    });
  }
}

/** A line, and a head at its end that opens to the given side.
 * @param {string} line @param {number} x @param {number} y @param {number} side @param {boolean} dangles
 * @returns {SVGElement[]} */
function arrow(line, x, y, side, dangles) {
  return [line, `M${x + 8 * side},${y - 5} L${x},${y} L${x + 8 * side},${y + 5}`].map((outline, isHead) => {
    const path = /** @type {SVGElement} */ (document.createElementNS(byId("arrows").namespaceURI, "path"));
    path.setAttribute("d", outline);
    path.classList.toggle("dangling", dangles);
    path.classList.toggle("head", isHead === 1);
    return path;
  });
}
