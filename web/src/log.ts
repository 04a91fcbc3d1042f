// The inputs so far, and their answers.

import { element, make } from "./dom";
import type { Message } from "./protocol";

const MOST_PARTS = 3000;
const MARGIN_PIXELS = 4;

export class Log {
  private readonly parts = element("log");
  private isScrollDue = false;
  /** The first error since the latest input. Its first line says the most, so it is not scrolled away. */
  private firstError: Element | null = null;

  show(message: Message): void {
    if (message.kind === "began") this.add("input", message.prompt + message.text.replaceAll("\n", `\n${" ".repeat(message.prompt.length)}`));
    if (message.kind === "report") this.add(message.isError ? "error" : "warning", message.text);
    if (message.kind === "output") this.add("output", message.text);
  }

  add(className: "input" | "output" | "error" | "warning" | "remark", text: string): void {
    const last = this.parts.lastElementChild;
    if (className === "output" && last?.className === className && !last.lastChild?.textContent?.endsWith("\n")) last.append(text);
    else if (className === "error" || className === "warning") this.parts.append(report(className, text));
    else this.parts.append(make("pre", { className, textContent: text }));
    if (className === "input" || className === "remark") this.firstError = null;
    if (className === "error") this.firstError ??= this.parts.lastElementChild;
    if (this.parts.childElementCount > MOST_PARTS) this.parts.firstElementChild?.remove();
    if (this.isScrollDue) return;
    this.isScrollDue = true;
    requestAnimationFrame(() => {
      this.parts.scrollTop = this.parts.scrollHeight;
      const top = (part: Element): number => part.getBoundingClientRect().top;
      if (this.firstError) this.parts.scrollTop += Math.min(0, top(this.firstError) - top(this.parts) - MARGIN_PIXELS);
      this.isScrollDue = false;
    });
  }
}

/** The first line and the notes may wrap. The quoted code may not, or its marks would be out of place. */
function report(className: string, text: string): HTMLElement {
  const whole = make("pre", { className });
  for (const [index, line] of text.split(/(?<=\n)/).entries()) {
    whole.append(index === 0 || /^ +=/.test(line) ? make("span", { className: "prose", textContent: line }) : line);
  }
  return whole;
}
