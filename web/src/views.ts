// The picture, the leak report, and the window that holds a stepper, a derivation or a long report.

import { element, make } from "./dom";
import type { Look } from "./protocol";

/** At a smaller scale a picture's text could not be read, so the picture scrolls instead. */
const MIN_SCALE = 0.6;

const dialog = element<HTMLDialogElement>("view");

/** A session that has not been looked at yet has nothing to show. */
export function showHeap(look: Look | undefined): void {
  const leaks = look?.leaks;
  const lack = look ? "There is no picture of this moment." : "";
  element("picture").replaceChildren(look?.picture ? pictureElement(look.picture) : lack);
  element("verdict").textContent = look?.isDebugging ? "The picture shows the moment that the debugger is at." : (leaks?.verdict ?? "");
  element("heap").classList.toggle("has-leaks", Boolean(leaks?.lost));
  element("whole-leaks").hidden = !leaks?.details;
  element("leaks").replaceChildren(reportElement("", leaks?.details ?? ""));
  element("leaks").scrollTop = 0;
}

/**
 * The first line and the notes may wrap. The quoted code may not, or its marks would be out of place. A line with only
 * the margin's bar takes little room, so that a report fits on a small screen.
 */
export function reportElement(className: string, text: string): HTMLElement {
  const whole = make("pre", { className });
  for (const [index, line] of text.split(/(?<=\n)/).entries()) {
    const kind = /^ *\|?\n$/.test(line) ? "gap" : index === 0 || /^ +=/.test(line) ? "prose" : "";
    whole.append(kind ? make("span", { className: kind, textContent: line }) : line);
  }
  return whole;
}

export function pictureElement(picture: string): Element {
  const svg = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
  svg.style.minWidth = `${Number(svg.getAttribute("width")) * MIN_SCALE}px`;
  svg.style.minHeight = `${Number(svg.getAttribute("height")) * MIN_SCALE}px`;
  return svg;
}

/** The browser's Back closes the window, as do Esc and the button. */
export function prepareViews(): void {
  element("whole-leaks").addEventListener("click", () => showText("Leak report", `${element("leaks").textContent}${element("verdict").textContent}`));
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

export function showStepper(page: string, title = "Steps"): void {
  const frame = make("iframe", { title: "Stepper", srcdoc: page, onload: () => frame.focus() });
  frame.sandbox.add("allow-scripts", "allow-downloads");
  open(title, frame);
}

export function showText(title: string, text: string): void {
  const pane = make("div", { className: "pane", tabIndex: 0, role: "group", ariaLabel: title });
  pane.append(reportElement("", text));
  open(title, pane);
}

function open(title: string, content: HTMLElement): void {
  element("view-title").textContent = title;
  element("view-content").replaceChildren(content);
  if (!history.state?.isView) history.pushState({ ...history.state, isView: true }, "");
  dialog.showModal();
}
