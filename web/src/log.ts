// The inputs so far, and their answers. Each session has its own, and one is shown.

import { element, make } from "./dom";
import type { Owner } from "./heading";
import type { Message } from "./protocol";
import { reportElement, showText } from "./views";

const MAX_PARTS = 3000;
const MARGIN_PIXELS = 8;
/** An answer of about five lines fits in the log at its smallest. */
const MAX_SHORT_PIXELS = 110;
/** The log may grow to show an error or the answer to an input, until only this much of the window is left for the rest of the page. */
const MIN_PIXELS_LEFT = 310;

export class Log {
  private readonly parts = element("log");
  private readonly whole = element("whole-report");
  private owner: Owner = "student";
  private readonly hidden = new Map<Owner, Node[]>();
  private isScrollDue = false;
  /** The first error since the latest input. Its first line says the most, so it is not scrolled away. */
  private firstError: HTMLElement | undefined;
  /** The latest input, or the remark that a session starts. */
  private latestStart: Element | undefined;

  constructor() {
    this.whole.addEventListener("click", () => showText("The whole answer", this.latestAnswer().map((part) => part.textContent?.replace(/\n?$/, "\n")).join("")));
    new ResizeObserver(() => this.scrollSoon()).observe(this.parts);
  }

  switchTo(owner: Owner): void {
    if (owner === this.owner) return;
    this.hidden.set(this.owner, [...this.parts.childNodes]);
    this.owner = owner;
    this.clear();
    this.parts.append(...(this.hidden.get(owner) ?? []));
  }

  clear(): void {
    this.parts.replaceChildren();
    this.firstError = this.latestStart = undefined;
    this.scrollSoon();
  }

  show(message: Message): void {
    if (message.kind === "began") this.add("input", message.prompt + message.text.replaceAll("\n", `\n${" ".repeat(message.prompt.length)}`));
    if (message.kind === "report") this.add(message.isError ? "error" : "warning", message.text);
    if (message.kind === "output" || message.kind === "remark") this.add(message.kind, message.text);
  }

  add(className: "input" | "output" | "error" | "warning" | "remark", text: string): void {
    const last = this.parts.lastElementChild;
    if (className === "output" && last?.className === className) {
      last.append(text);
    } else {
      const part = className === "error" || className === "warning" ? reportElement(className, text) : make("pre", { className, textContent: text });
      this.parts.append(part);
      if (className === "input") this.startAnswer();
      if (className === "error") this.firstError ??= part;
    }
    if (this.parts.childElementCount > MAX_PARTS) this.parts.firstElementChild?.remove();
    this.scrollSoon();
  }

  /** Says that a session starts. What follows is its first answer. */
  announce(text: string): void {
    this.add("remark", text);
    this.startAnswer();
  }

  private startAnswer(): void {
    this.latestStart = this.parts.lastElementChild ?? undefined;
    this.firstError = undefined;
  }

  private latestAnswer(): Element[] {
    const all = [...this.parts.children];
    return all.slice(all.indexOf(this.latestStart as Element) + 1);
  }

  /** From the top of the part to the end of the log, in pixels. */
  private heightFrom(part: Element | undefined): number {
    const end = this.parts.lastElementChild;
    return part?.isConnected && end ? end.getBoundingClientRect().bottom - part.getBoundingClientRect().top + 2 * MARGIN_PIXELS : 0;
  }

  private scrollSoon(): void {
    if (this.isScrollDue) return;
    this.isScrollDue = true;
    requestAnimationFrame(() => {
      this.isScrollDue = false;
      const start = this.firstError ?? (this.latestStart?.className === "input" ? this.latestStart : undefined);
      const wanted = Math.min(this.heightFrom(start), innerHeight - MIN_PIXELS_LEFT);
      this.parts.style.minHeight = `${Math.max(0, wanted)}px`;
      this.parts.classList.toggle("has-grown", wanted > MAX_SHORT_PIXELS);
      this.parts.scrollTop = this.parts.scrollHeight;
      this.parts.scrollTop -= Math.max(0, this.heightFrom(this.firstError) - this.parts.offsetHeight);
      this.offerWhole();
    });
  }

  private offerWhole(): void {
    this.whole.hidden = this.heightFrom(this.latestAnswer()[0]) <= this.parts.offsetHeight + 1;
  }
}
