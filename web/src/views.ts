// The picture, the leak report, and the window that holds a stepper or a derivation.

import { element, make } from "./dom";
import type { Look } from "./protocol";

/** At a smaller scale a picture's text could not be read, so the picture scrolls instead. */
const MIN_SCALE = 0.6;

const dialog = element<HTMLDialogElement>("view");

export function showHeap({ picture, leaks }: Look): void {
  element("picture").replaceChildren(picture === null ? "There is no picture of this moment." : pictureElement(picture));
  element("verdict").textContent = leaks?.verdict ?? "The picture shows the moment that the debugger is at.";
  element("verdict").className = leaks?.lost ? "lost" : "";
  element("leaks").textContent = leaks?.details.trimEnd() ?? "";
  element("leaks").scrollTop = 0;
}

export function pictureElement(picture: string): Element {
  const svg = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
  svg.style.minWidth = `${Number(svg.getAttribute("width")) * MIN_SCALE}px`;
  svg.style.minHeight = `${Number(svg.getAttribute("height")) * MIN_SCALE}px`;
  return svg;
}

/** The browser's Back closes the window, as do Esc and the button. */
export function prepareViews(): void {
  element("close").addEventListener("click", () => dialog.close());
  addEventListener("popstate", () => history.state?.isView || dialog.close());
  addEventListener("message", ({ data, source }) => {
    if (data === "close" && source === dialog.querySelector("iframe")?.contentWindow) dialog.close();
  });
  dialog.addEventListener("close", () => {
    element("view-content").replaceChildren();
    if (history.state?.isView) history.back();
  });
}

export function showStepper(page: string): void {
  const frame = make("iframe", { title: "Stepper", srcdoc: page, onload: () => frame.focus() });
  frame.sandbox.add("allow-scripts", "allow-downloads");
  open("Steps", frame);
}

export function showDerivation(text: string): void {
  open("Derivation", make("pre", { className: "pane", textContent: text, tabIndex: 0 }));
}

function open(title: string, content: HTMLElement): void {
  element("view-title").textContent = title;
  element("view-content").replaceChildren(content);
  if (!history.state?.isView) history.pushState({ ...history.state, isView: true }, "");
  dialog.showModal();
}
