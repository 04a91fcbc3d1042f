// The practice pane. The interpreter decides all that is shown in it.

import type { Assistant } from "./assistant";
import { element, make, notify, showSidePane } from "./dom";
import type { Shown } from "./protocol";
import type { Runner } from "./runner";
import type { Store } from "./store";
import { pictureElement, showStepper } from "./views";

interface Lesson {
  name: string;
  text: string;
  answers: string[];
}

export class Practice {
  private lesson: Lesson | undefined;
  private readonly turns = element("lesson");
  private readonly answer = element<HTMLInputElement>("answer");

  constructor(
    private readonly assistant: Assistant,
    private readonly store: Store,
    private readonly runner: Runner,
  ) {
    this.lesson = store.tab("lesson");
    element("show-practice").addEventListener("click", () => showSidePane("practice", element("practice").hidden) && this.draw());
    if (this.lesson && showSidePane("practice", true)) this.draw();
    element("answering").addEventListener("submit", (event) => {
      event.preventDefault();
      this.reply(this.answer.value);
      this.answer.value = "";
    });
    for (const button of element("answering").querySelectorAll<HTMLButtonElement>("button[value]")) {
      button.addEventListener("click", () => this.reply(button.value));
    }
  }

  /** `text` is a teacher's transcript, if `name` is none of our topics. */
  start(name: string, text = ""): void {
    showSidePane("practice", true);
    this.lesson = { name, text, answers: [] };
    this.draw();
  }

  private reply(line: string): void {
    if (!this.lesson || !line.trim()) return;
    const answers = [...this.lesson.answers, line];
    const reply = this.assistant.ask({ kind: "lesson", ...this.lesson, answers });
    const first = reply && "turns" in reply ? reply.turns.at(-1)?.[0] : undefined;
    if (first?.kind === "stepper") return showStepper(first.text);
    if (first?.kind === "prompt") {
      this.runner.reset("A new session has the drill's state");
      for (const input of first.text) this.runner.enter(input);
      return element("entry").focus();
    }
    this.lesson.answers = answers;
    this.draw();
  }

  private draw(): void {
    const { lesson, turns } = this;
    const reply = lesson && this.assistant.ask({ kind: "lesson", ...lesson });
    if (reply && "error" in reply) notify(reply.error);
    const taken = reply && "turns" in reply ? reply : undefined;
    if (taken?.isFinished && lesson?.text === "") this.store.noteFinished(lesson.name);
    const isOn = taken !== undefined && !taken.isOver;
    this.store.setTab("lesson", isOn ? lesson : undefined);
    [element("answering").hidden, element("topics").hidden] = [!isOn, isOn];
    this.listTopics();

    // Only the new turn is added, so that a screen reader says only that.
    if (lesson?.answers.length === 0 || !taken) turns.replaceChildren();
    for (const [index, turn] of [...(taken?.turns.entries() ?? [])].slice(turns.childElementCount)) {
      const whole = make("div", {});
      if (index > 0) whole.append(make("p", { className: "typed", textContent: `> ${lesson?.answers[index - 1]}` }));
      whole.append(...turn.map(part));
      turns.append(whole);
    }
    if (isOn) this.answer.focus({ preventScroll: true });
    turns.lastElementChild?.scrollIntoView({ block: "start" });
  }

  private listTopics(): void {
    const buttons = (this.assistant.ask({ kind: "topics" }) ?? []).map(({ name, title, drills }) => {
      const state = this.store.isFinished(name) ? "finished ✓" : `${drills} questions`;
      return make("button", { textContent: `${title} · ${state}`, value: name, onclick: () => this.start(name) });
    });
    element("topic-list").replaceChildren(...buttons);
  }
}

function part(shown: Shown): Element {
  if (shown.kind === "prompt") return make("span", {});
  const { kind, text } = shown;
  if (kind === "trace") return make("pre", { textContent: text });
  if (kind === "picture") {
    const frame = make("div", { className: "drawing", tabIndex: 0, role: "group", ariaLabel: "Picture of the heap" });
    frame.append(pictureElement(text));
    return frame;
  }
  if (kind === "program") {
    const lines = make("ol", { className: "program" });
    lines.append(...text.split("\n").map((line) => make("li", { textContent: line })));
    return lines;
  }
  // What stands between backquotes is code.
  const words = make(kind === "heading" ? "h3" : "p", { className: kind });
  words.append(...text.split("`").map((piece, index) => (index % 2 === 1 ? make("code", { textContent: piece }) : piece)));
  return words;
}
