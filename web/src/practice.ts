// The practice pane. The interpreter decides all that is shown in it.

import type { Assistant } from "./assistant";
import { Connection } from "./connection";
import { element, make, notify, setText, showSidePane } from "./dom";
import type { Lesson } from "./model/store";
import type { Shown, Taken } from "./protocol";
import type { Parts, Runner } from "./runner";
import { pictureElement, showStepper } from "./views";

const MAX_PAUSED_LESSONS = 10;
const LINE_PIXELS = 20;

export class Practice {
  private lesson: Lesson | undefined;
  /** Drills run in a worker of their own, since a teacher's may be slow. It remembers what each program gave. */
  private readonly connection: Connection;
  private lastRequest = Promise.resolve();
  private requestCount = 0;
  private readonly pane = element("practice");
  private readonly turns = element("lesson");
  private readonly answer = element<HTMLInputElement>("answer");

  constructor(
    private readonly assistant: Assistant,
    private readonly parts: Parts,
    private readonly runner: Runner,
  ) {
    this.connection = new Connection(parts.module);
    this.pane.addEventListener("closed", () => runner.leave("drill"));
    element("show-practice").addEventListener("click", () => showSidePane("practice", this.pane.hidden) && this.listTopics());
    element("practice-text").addEventListener("scroll", () => this.sayIfQuestionIsBelow());
    const form = element<HTMLFormElement>("answering");
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.reply(this.answer.value);
      this.answer.value = "";
    });
    this.answer.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      form.requestSubmit();
    });
    for (const button of this.pane.querySelectorAll<HTMLButtonElement>("#controls button[value]")) {
      button.addEventListener("click", () => this.reply(button.value));
    }
    const last = parts.store.tab("lesson");
    if (last) this.start(last.name, last.text);
  }

  /** `text` is a teacher's transcript, if `name` is none of our topics. A topic that was begun goes on where it was. */
  start(wanted: string, text = ""): void {
    const { store, workspace } = this.parts;
    const name = text ? wanted : wanted.trim().toLowerCase();
    showSidePane("practice", true);
    this.inTurn(async () => {
      const begun = this.begun();
      const earlier = begun.find((it) => it.text === text && (text !== "" || it.name === name));
      // A drill must not change half way, so it keeps the files that it began with.
      const lesson = earlier?.answers.length ? earlier : { name, text, files: text ? Object.fromEntries(workspace.texts()) : {}, answers: [] };
      const taken = await this.take(lesson);
      if (!taken) return this.listTopics();
      store.setTab("pausedLessons", begun.filter((it) => it !== earlier && it.answers.length > 0).slice(-MAX_PAUSED_LESSONS));
      this.turns.replaceChildren();
      this.draw(lesson, taken);
    });
  }

  private begun(): Lesson[] {
    const { store } = this.parts;
    const current = store.tab("lesson");
    return [...(store.tab("pausedLessons") ?? []), ...(current ? [current] : [])];
  }

  private reply(line: string): void {
    if (!line.trim()) return;
    this.inTurn(async () => {
      if (!this.lesson) return;
      const lesson = { ...this.lesson, answers: [...this.lesson.answers, line] };
      const taken = await this.take(lesson);
      if (!taken) return;
      const first = taken.turns.at(-1)?.[0];
      if (first?.kind === "stepper") return showStepper(first.text);
      if (first?.kind !== "prompt") return this.draw(lesson, taken);
      this.runner.tryDrill(first.text, new Map(Object.entries(lesson.files ?? {})));
      element("entry").focus();
    });
  }

  /** Answers are taken in the order in which they were given. */
  private inTurn(work: () => Promise<void>): void {
    this.requestCount++;
    this.pane.ariaBusy = "true";
    this.lastRequest = this.lastRequest
      .then(work)
      .catch((error: unknown) => notify(`The browser gave up on this drill (${String(error)}).`))
      .finally(() => (this.pane.ariaBusy = String(--this.requestCount > 0)));
  }

  private async take(lesson: Lesson): Promise<Taken | undefined> {
    const reply = await this.connection.ask({ kind: "lesson", files: {}, ...lesson });
    if ("turns" in reply) return reply;
    notify(reply.error);
    return undefined;
  }

  private draw(lesson: Lesson, taken: Taken): void {
    const { turns, parts: { store } } = this;
    this.lesson = lesson;
    if (taken.isFinished && lesson.text === "") store.noteFinished(taken.name);
    store.setTab("lesson", taken.isOver ? undefined : lesson);
    element("answering").hidden = taken.isOver;
    element("topics").hidden = !taken.isOver;
    this.listTopics();

    // After a wrong answer, the program that the student wants to look at is the one that was missed.
    element("looking").hidden = taken.isOver && !taken.hasJustMissed;
    element("leaving").hidden = taken.isOver;
    setText("looking-at", taken.hasJustMissed ? "The program you missed:" : "This program:");
    element<HTMLButtonElement>("step-drill").value = taken.hasJustMissed ? ":step last" : ":step";
    element<HTMLButtonElement>("try-drill").value = taken.hasJustMissed ? ":try last" : ":try";

    // Only the new turn is added, so that a screen reader says only that.
    for (const [index, turn] of [...taken.turns.entries()].slice(turns.childElementCount)) {
      const whole = make("div", {});
      if (index > 0) whole.append(make("p", { className: "typed", textContent: `> ${lesson.answers[index - 1]}` }));
      whole.append(...turn.map(part));
      turns.append(whole);
    }
    if (!taken.isOver) this.answer.focus({ preventScroll: true });
    turns.lastElementChild?.scrollIntoView({ block: "start" });
    this.sayIfQuestionIsBelow();
  }

  /** A long explanation pushes the next question out of sight, and the box would seem to ask for a second try. */
  private sayIfQuestionIsBelow(): void {
    const { scrollHeight, scrollTop, clientHeight } = element("practice-text");
    const isBelow = scrollHeight - scrollTop - clientHeight > LINE_PIXELS;
    this.answer.placeholder = isBelow ? "Scroll down to the next question" : "Your answer";
  }

  private listTopics(): void {
    const begun = this.begun().filter(({ text, answers }) => text === "" && answers.length > 0);
    const buttons = (this.assistant.ask({ kind: "topics" }) ?? []).map(({ name, title, drills }) => {
      const unbegun = this.parts.store.isFinished(name) ? "finished ✓" : `${drills} questions`;
      const state = begun.some((lesson) => lesson.name === name) ? "go on" : unbegun;
      return make("button", { textContent: `${title} · ${state}`, value: name, onclick: () => this.start(name) });
    });
    element("topic-list").replaceChildren(...buttons);
  }
}

function part(shown: Shown): Element {
  if (shown.kind === "prompt") return make("span", {});
  const { kind, text } = shown;
  if (kind === "trace") return make("pre", { className: "trace", textContent: text, tabIndex: 0 });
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
