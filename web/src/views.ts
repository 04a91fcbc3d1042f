// The picture, the leak report, and the window that holds a stepper or a derivation.

import { element, make } from "./dom";
import type { Look } from "./protocol";

/** Smaller than this a picture's text could not be read, so it scrolls instead. */
const LEAST_SCALE = 0.6;

export function showHeap({ picture, leaks }: Look, caption: string): void {
  const svg = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
  svg.style.minWidth = `${Number(svg.getAttribute("width")) * LEAST_SCALE}px`;
  element("picture").replaceChildren(svg);
  element("heap-title").textContent = caption;
  element("leaks").textContent = leaks;
}

export function showStepper(page: string): void {
  const frame = make("iframe", { title: "Stepper", srcdoc: page, onload: () => frame.focus() });
  frame.sandbox.add("allow-scripts");
  open("Steps", frame);
}

export function showDerivation(text: string): void {
  open("Derivation", make("pre", { className: "pane", textContent: text, tabIndex: 0 }));
}

function open(title: string, content: HTMLElement): void {
  element("view-title").textContent = title;
  element("view-content").replaceChildren(content);
  element<HTMLDialogElement>("view").showModal();
}
