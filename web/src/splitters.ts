// The bars between the panes. Each sets a CSS variable, named as it is, to the share of the pane before it.

import type { Store } from "./model/store";

const [LEAST, MOST, KEY_STEP] = [10, 90, 3];

export function prepareSplitters(store: Store): void {
  const sizes = { ...store.tab("sizes") };
  for (const bar of document.querySelectorAll<HTMLElement>("[role=separator]")) {
    const whole = bar.parentElement as HTMLElement;
    const isUpright = bar.getAttribute("aria-orientation") === "vertical";
    const share = (): number => Number(bar.getAttribute("aria-valuenow"));
    const show = (wanted: number): void => {
      bar.setAttribute("aria-valuenow", String(Math.round(10 * Math.max(LEAST, Math.min(MOST, wanted))) / 10));
      whole.style.setProperty(`--${bar.id}`, `${share()}%`);
    };
    const move = (wanted: number): void => {
      show(wanted);
      whole.classList.add("is-sized");
      sizes[bar.id] = share();
      store.setTab("sizes", sizes);
    };
    bar.setAttribute("aria-valuemin", String(LEAST));
    bar.setAttribute("aria-valuemax", String(MOST));
    show(Number(sizes[bar.id]) || share());
    whole.classList.toggle("is-sized", bar.id in sizes);

    bar.addEventListener("pointerdown", ({ pointerId }) => bar.setPointerCapture(pointerId));
    bar.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      if (!bar.hasPointerCapture(pointerId)) return;
      const { left, top, width, height } = whole.getBoundingClientRect();
      move(100 * (isUpright ? (clientX - left) / width : (clientY - top) / height));
    });
    bar.addEventListener("keydown", (event) => {
      const [less, more] = isUpright ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"];
      const wanted = { [less]: share() - KEY_STEP, [more]: share() + KEY_STEP, Home: LEAST, End: MOST }[event.key];
      if (wanted === undefined) return;
      event.preventDefault();
      move(wanted);
    });
  }
}
