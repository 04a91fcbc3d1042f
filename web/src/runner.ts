// Takes the visitor's requests through the session one at a time, and shows what comes of each.

import { download, element, notify } from "./dom";
import { Log } from "./log";
import type { Prompt } from "./prompt";
import type { Mark, Message, Settings, View } from "./protocol";
import { Halt, type Session } from "./session";
import { changes, DEFAULTS, languageTitle } from "./settings";
import type { Store } from "./store";
import { showDerivation, showHeap, showStepper } from "./views";
import type { Workspace } from "./workspace";

export class Runner {
  private readonly log = new Log();
  private readonly waiting: (() => Promise<void>)[] = [];
  private isBusy = false;
  /** The session's, as last seen. */
  private settings = DEFAULTS;

  constructor(
    private readonly session: Session,
    private readonly store: Store,
    private readonly workspace: Workspace,
    private readonly prompt: Prompt,
  ) {}

  /** Brings back the last session. A first visit has none, and gets the picture that Run would make. */
  resume(isFirstVisit: boolean): void {
    const { session, workspace: { name, settings } } = this;
    this.queue(async () => {
      await this.rebuild((message) => this.log.show(message));
      await this.look(false);
      if (!isFirstVisit) return;
      await session.ask({ kind: "start", name, settings });
      showHeap(await session.ask({ kind: "look" }), "The heap that Run will make");
      await session.ask({ kind: "start", settings: DEFAULTS });
    });
  }

  enter(text: string): void {
    this.queue(async () => {
      await this.session.hold(this.store.files());
      await this.session.change({ kind: "enter", text }, (message) => this.show(message));
      await this.look(true);
    });
  }

  /** Sets in the session, as the visitor could have typed, whichever of these it lacks. */
  set(settings: Settings): void {
    this.queue(async () => {
      for (const [name, value] of Object.entries(changes(this.settings, settings))) {
        const text = `:set ${name} ${name === "lang" && value === "off" ? "reflang" : value}`;
        await this.session.change({ kind: "enter", text }, (message) => this.show(message));
      }
      await this.look(true);
    });
  }

  run(): void {
    const { name, settings } = this.workspace;
    this.withMarks(async (listen) => {
      this.log.add("remark", `A new session runs ${name}`);
      await this.session.change({ kind: "start", name, settings }, listen);
      await this.look(true);
    });
  }

  view(kind: View): void {
    const { name, settings, editor: { text } } = this.workspace;
    this.withMarks(async (listen) => {
      await this.session.ask({ kind, name, text, settings }, (message) => {
        if (message.kind === "file" && kind !== "step") showDerivation(message.text);
        else if (message.kind !== "output") listen(message);
      });
    });
  }

  saveTranscript(): void {
    this.queue(async () => {
      const { text, omissions } = await this.session.ask({ kind: "transcript" });
      if (!text) return notify("The session is empty, so there is nothing to save.");
      download("session.transcript", text);
      if (omissions > 0) notify("Some inputs would not replay; comments in the file say why.");
    });
  }

  stop(): void {
    this.waiting.length = 0;
    this.session.stop();
  }

  /** Runs the editor's program in some way, and marks there what is reported of it. */
  private withMarks(work: (listen: (message: Message) => void) => Promise<void>): void {
    const { name, editor, editor: { text } } = this.workspace;
    this.queue(async () => {
      const marks: Mark[] = [];
      await this.session.hold(this.store.files());
      await work((message) => {
        if (message.kind === "report") marks.push(...message.marks.filter(({ file }) => file === name));
        this.show(message);
      });
      editor.markRun(text, marks);
    });
  }

  private show(message: Message): void {
    if (message.kind === "ended") this.store.setTab("journal", this.session.journal);
    if (message.kind !== "file") this.log.show(message);
    else if (message.name === "reflang-step.html") showStepper(message.text);
    else download(message.name, message.text);
  }

  /** A `:set` at the prompt `movesChoices`, which would else keep what the visitor has chosen for the next run. */
  private async look(movesChoices: boolean): Promise<void> {
    this.store.setTab("journal", this.session.journal);
    const look = await this.session.ask({ kind: "look" });
    const moved = changes(this.workspace.settings, changes(this.settings, look.settings));
    // The editor's language is its file's.
    delete moved.lang;
    if (movesChoices && Object.keys(moved).length > 0) this.workspace.set(moved);
    [this.settings, this.prompt.language] = [look.settings, look.settings.lang];
    this.prompt.names = { names: look.names, files: look.files };
    element("prompt-title").textContent = `${languageTitle(look.settings.lang)} prompt`;
    showHeap(look, "The heap");
  }

  private async rebuild(listen?: (message: Message) => void): Promise<void> {
    if ((await this.session.rebuild(listen)) > 0) this.log.add("remark", "What was stopped is no longer part of the session.");
  }

  private async recover({ crash }: Halt): Promise<void> {
    if (!crash) this.log.add("remark", "Stopped. The session is as it was before that input.");
    else if (!crash.isOverflow) this.log.add("error", `Error: the browser gave up on that input (${crash.text})`);
    await this.rebuild();
    if (crash?.isOverflow) await this.session.ask({ kind: "overflow" }, (message) => this.log.show(message));
    await this.look(false);
  }

  private queue(job: () => Promise<void>): void {
    this.waiting.push(job);
    if (!this.isBusy) void this.work();
  }

  private async work(): Promise<void> {
    this.setBusy(true);
    for (let job = this.waiting.shift(); job; job = this.waiting.shift()) {
      try {
        await job();
      } catch (halt) {
        if (!(halt instanceof Halt)) throw halt;
        // A worker that cannot even start would fail again for ever.
        if (halt.crash && !this.session.hasAnswered) notify(`This browser cannot run programs here: ${halt.message}`);
        else this.waiting.unshift(() => this.recover(halt));
      }
    }
    this.setBusy(false);
  }

  private setBusy(isBusy: boolean): void {
    this.isBusy = isBusy;
    document.body.dataset.state = isBusy ? "busy" : "ready";
    element("stop").ariaDisabled = String(!isBusy);
  }
}
