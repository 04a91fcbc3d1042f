// The `$` line: its keys, history and completion.

import type { Assistant } from "./assistant";
import { element, make } from "./dom";
import { languageWithId, REFLANG } from "./model/options";
import type { Store } from "./model/store";
import type { Look, Names } from "./protocol";

const MAX_OFFERS = 12;

export class Prompt {
  private language = REFLANG.id;
  private names: Names = { names: [], files: [] };
  private readonly box = element<HTMLTextAreaElement>("entry");
  /** While going through the history: what was typed, and after it the entries that start so, newest first. */
  private recall: { entries: string[]; at: number } | undefined;

  constructor(
    private readonly assistant: Assistant,
    private readonly store: Store,
    private readonly onEntry: (text: string) => void,
  ) {
    this.box.value = store.tab("entry") ?? "";
    this.box.addEventListener("keydown", (event) => !event.isComposing && this.press(event) && event.preventDefault());
    // A phone's keyboard may send no key.
    this.box.addEventListener("beforeinput", (event) => {
      if (event.inputType !== "insertLineBreak") return;
      event.preventDefault();
      this.enter(false);
    });
    this.box.addEventListener("input", () => this.edited());
    element("earlier").addEventListener("click", () => {
      this.move(1);
      this.box.focus();
    });
  }

  /** Suits the prompt to a session. One that has not been looked at yet is new. */
  follow(look: Look | undefined): void {
    this.language = look?.settings.lang ?? REFLANG.id;
    this.names = { names: look?.names ?? [], files: look?.files ?? [] };
    element("sign").textContent = look?.prompt ?? "$ ";
    this.box.placeholder = look?.isDebugging ? "Try :where, :step or :back" : `Try ${languageWithId(this.language).sample} or :help`;
  }

  /** Puts the text at the prompt. What was there goes to the history. */
  offer(text: string): void {
    if (this.box.value.trim()) this.store.remember(this.box.value);
    this.type(text);
  }

  private type(text: string): void {
    this.replace(0, this.box.value.length, text);
  }

  private get before(): string {
    return this.box.value.slice(0, this.box.selectionStart);
  }

  private get isOnLastLine(): boolean {
    return !this.box.value.slice(this.box.selectionEnd).includes("\n");
  }

  /** Says whether the key is used up. */
  private press({ key, altKey, shiftKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
    if ((ctrlKey || metaKey) && key === "Enter") this.submit();
    if (ctrlKey || metaKey) return key === "Enter";
    if (key === "Enter") this.enter(altKey || shiftKey);
    if (shiftKey || altKey) return key === "Enter";
    if (key === "Tab") return this.complete();
    if (key === "ArrowUp") return !this.before.includes("\n") && this.move(1);
    if (key === "ArrowDown") return this.isOnLastLine && this.move(-1);
    return key === "Enter";
  }

  private enter(wantsLine: boolean): void {
    const { assistant, language, box } = this;
    const text = box.value;
    if (wantsLine || !this.isOnLastLine || assistant.ask({ kind: "isComplete", text, language }) === false) {
      const indentation = " ".repeat(assistant.ask({ kind: "indentation", text: this.before, language }) ?? 0);
      this.replace(box.selectionStart, box.selectionEnd, `\n${indentation}`);
    } else {
      this.submit();
    }
  }

  private submit(): void {
    const text = this.box.value;
    if (!text.trim()) return;
    this.store.remember(text);
    this.type("");
    this.onEntry(text);
  }

  private move(steps: number): boolean {
    const typed = this.box.value;
    const earlier = (): string[] => this.store.history().filter((entry) => entry.startsWith(typed) && entry !== typed);
    const { entries, at } = this.recall ?? { entries: [typed, ...earlier().reverse()], at: 0 };
    if (!(at + steps in entries)) return false;
    this.type(entries[at + steps]);
    this.recall = { entries, at: at + steps };
    return true;
  }

  /** The ways to go on with the word before the cursor, if there is one. */
  private offers(): { start: number; words: string[] } {
    const text = this.before;
    const found = this.assistant.ask({ kind: "complete", text, language: this.language, ...this.names });
    return found && found.start < text.length ? found : { start: text.length, words: [] };
  }

  /** With nothing to add, Tab moves on as it does anywhere, and comes to the offers. */
  private complete(): boolean {
    const { start, words } = this.offers();
    let common = words[0] ?? "";
    while (!words.every((word) => word.startsWith(common))) common = common.slice(0, -1);
    const addsSomething = start + common.length > this.before.length;
    if (addsSomething) this.replace(start, this.before.length, common);
    return addsSomething;
  }

  private replace(start: number, end: number, text: string): void {
    this.box.setRangeText(text, start, end, "end");
    this.box.focus();
    this.edited();
  }

  private edited(): void {
    this.recall = undefined;
    this.store.setTab("entry", this.box.value);
    this.box.rows = Math.min(this.box.value.split("\n").length, 10);
    const [{ start, words }, end] = [this.offers(), this.before.length];
    const button = (word: string): HTMLElement => make("button", { textContent: word, onclick: () => this.replace(start, end, word) });
    element("offers").replaceChildren(...words.filter((word) => start + word.length > end).slice(0, MAX_OFFERS).map(button));
  }
}
