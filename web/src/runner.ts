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

type Job = () => Promise<void>;

export class Runner {
  /** How many sessions have been started, so that the tutorial can tell whether this one is still its own. */
  starts = 0;
  private startsBeforeJob = 0;
  private readonly log = new Log();
  private waiting: Job[] = [];
  private isBusy = false;
  /** Stop ends only a program. The inputs that a rebuild runs again had finished, and must not be lost. */
  private mayStop = false;
  /** The session's, as last seen. */
  private settings = DEFAULTS;

  constructor(
    private readonly session: Session,
    private readonly store: Store,
    private readonly workspace: Workspace,
    private readonly prompt: Prompt,
  ) {}

  /** Brings back the last session. */
  resume(): void {
    this.queue(async () => {
      await this.rebuild((message) => this.log.show(message));
      await this.look();
    });
  }

  enter(text: string): void {
    const { workspace, workspace: { program } } = this;
    this.queue(async () => {
      await this.prepare();
      const before = this.settings;
      await this.stoppable(() => this.session.enter(text, (message) => this.show(message)));
      await this.look();
      // A `:set` also holds for the next run of the open file, whose language is its own.
      const changed = changes(before, { ...this.settings, lang: before.lang });
      if (text.includes(":set") && Object.keys(changed).length > 0) workspace.set(changed, program);
    });
  }

  /** Sets in the session, as the visitor could have typed, whichever of these it lacks. */
  set(settings: Settings): void {
    this.queue(async () => {
      await this.prepare();
      for (const [name, value] of Object.entries(changes(this.settings, settings))) {
        const text = `:set ${name} ${name === "lang" && value === "off" ? "reflang" : value}`;
        await this.session.enter(text, (message) => this.show(message));
      }
      await this.look();
    });
  }

  run(): void {
    this.replaceSession(async () => {
      await this.workspace.editor.caughtUp();
      const { name, settings } = this.workspace.program;
      this.log.add("remark", `A new session runs ${name}`);
      await this.withMarks((listen) => this.session.start({ kind: "start", name, settings }, this.workspace.texts(), listen));
    });
  }

  /** Starts an empty session with the usual options. */
  reset(remark: string): void {
    this.replaceSession(async () => {
      this.log.add("remark", remark);
      await this.session.start({ kind: "start", settings: DEFAULTS }, this.workspace.texts(), () => {});
    });
  }

  view(kind: View): void {
    this.queue(async () => {
      await this.workspace.editor.caughtUp();
      await this.prepare();
      const { name, settings, text } = this.workspace.program;
      await this.withMarks((listen) =>
        this.session.ask({ kind, name, text, settings }, (message) => {
          if (message.kind === "file" && kind !== "step") showDerivation(message.text);
          else if (message.kind !== "output") listen(message);
        }),
      );
    });
  }

  saveTranscript(): void {
    this.queue(async () => {
      await this.prepare();
      const { text, omissions } = await this.session.ask({ kind: "transcript" });
      if (!text) return notify("The session is empty, so there is nothing to save.");
      download("session.transcript", text);
      if (omissions > 0) notify("Some inputs would not replay; comments in the file say why.");
    });
  }

  stop(): void {
    if (this.mayStop) this.session.stop();
  }

  /** Whatever is running or waiting belongs to the old session, so it gives way. */
  private replaceSession(start: Job): void {
    this.starts++;
    this.waiting = [];
    this.session.stop();
    this.queue(async () => {
      await start();
      await this.look();
    });
  }

  private async stoppable(work: () => Promise<unknown>): Promise<void> {
    // Run may have come while this job was between two requests.
    if (this.startsBeforeJob !== this.starts) throw new Halt();
    this.mayStop = true;
    await work().finally(() => (this.mayStop = false));
  }

  /** Runs the editor's program in some way, and marks there what is reported of it. */
  private async withMarks(work: (listen: (message: Message) => void) => Promise<unknown>): Promise<void> {
    const { program: { name }, editor, editor: { text } } = this.workspace;
    const marks: Mark[] = [];
    await this.stoppable(() =>
      work((message) => {
        if (message.kind === "report") marks.push(...message.marks.filter(({ file }) => file === name));
        this.show(message);
      }),
    );
    editor.markRun(text, marks);
  }

  private show(message: Message): void {
    if (message.kind === "ended") this.store.setTab("journal", this.session.journal);
    if (message.kind !== "file") this.log.show(message);
    else if (message.name === "reflang-step.html") showStepper(message.text);
    else download(message.name, message.text);
  }

  private async look(): Promise<void> {
    this.store.setTab("journal", this.session.journal);
    const look = await this.session.ask({ kind: "look" });
    [this.settings, this.prompt.language] = [look.settings, look.settings.lang];
    this.prompt.names = { names: look.names, files: look.files };
    element("prompt-title").textContent = `${languageTitle(look.settings.lang)} ${look.isDebugging ? "debugger · :help lists its commands, and :quit leaves" : "prompt"}`;
    element("sign").textContent = look.prompt;
    showHeap(look);
  }

  /** Makes the worker ready for an input. */
  private async prepare(): Promise<void> {
    await this.rebuild();
    await this.session.hold(this.workspace.texts());
  }

  private async rebuild(listen?: (message: Message) => void): Promise<void> {
    if (this.session.isBuilt || (await this.session.rebuild(listen)) === 0) return;
    this.log.add("remark", "An earlier input could not be run again, and is no longer part of the session.");
  }

  private async recover({ crash }: Halt): Promise<void> {
    if (!crash) this.log.add("remark", "Stopped. The session is as it was before that input.");
    else if (!crash.isOverflow) this.log.add("error", `Error: the browser gave up on that input (${crash.text})`);
    await this.rebuild();
    if (crash?.isOverflow) await this.session.ask({ kind: "overflow" }, (message) => this.log.show(message));
    await this.look();
  }

  private queue(job: Job): void {
    this.waiting.push(job);
    if (!this.isBusy) void this.work();
  }

  private async work(): Promise<void> {
    this.setBusy(true);
    for (let job = this.waiting.shift(); job; job = this.waiting.shift()) {
      this.startsBeforeJob = this.starts;
      try {
        await job();
      } catch (halt) {
        if (!(halt instanceof Halt)) notify(`The page has gone wrong, and your files are safe: ${String(halt)}`);
        // A worker that cannot even start would fail again for ever.
        else if (halt.crash && !this.session.hasAnswered) notify(`This browser cannot run programs here: ${halt.message}`);
        else if (this.startsBeforeJob === this.starts) this.waiting.unshift(() => this.recover(halt));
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
