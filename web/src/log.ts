// The inputs so far, and their answers.

import { element, make } from "./dom";
import type { Message } from "./protocol";

const MOST_PARTS = 3000;

export class Log {
  private readonly parts = element("log");
  private isScrollDue = false;

  show(message: Message): void {
    if (message.kind === "began") this.add("input", `$ ${message.text.replaceAll("\n", "\n  ")}`);
    if (message.kind === "report") this.add(message.isError ? "error" : "warning", message.text);
    if (message.kind === "output") this.add("output", message.text);
  }

  add(className: "input" | "output" | "error" | "warning" | "remark", text: string): void {
    const last = this.parts.lastElementChild;
    if (className === "output" && last?.className === className && !last.lastChild?.textContent?.endsWith("\n")) last.append(text);
    else this.parts.append(make("pre", { className, textContent: text }));
    if (this.parts.childElementCount > MOST_PARTS) this.parts.firstElementChild?.remove();
    if (this.isScrollDue) return;
    this.isScrollDue = true;
    requestAnimationFrame(() => {
      this.parts.scrollTop = this.parts.scrollHeight;
      this.isScrollDue = false;
    });
  }
}
