// The prompt's sessions, and what is run in them. The student, the tutorial and the drills each have their own.

import { Connection, type Halt, type Listener } from "./connection";
import { download, notify } from "./dom";
import type { Editor } from "./editor";
import { drawHeading, type Owner } from "./heading";
import type { Jobs } from "./jobs";
import { Log } from "./log";
import { areSame, changes, DEFAULTS, inWords } from "./model/options";
import type { Program, Store } from "./model/store";
import type { Workspace } from "./model/workspace";
import type { Prompt } from "./prompt";
import type { Mark, Message, Settings } from "./protocol";
import { Session } from "./session";
import { showHeap, showStepper } from "./views";

/** To find the line that a stopped program was running, at most this much of it is run again. */
const MAX_SECONDS_RUN_AGAIN = 1;

export interface Parts {
  module: WebAssembly.Module;
  store: Store;
  workspace: Workspace;
  editor: Editor;
  prompt: Prompt;
  jobs: Jobs;
}

export class Runner {
  private readonly log = new Log();
  private readonly sessions = new Map<Owner, Session>();
  /** Whose session is at the prompt. */
  private owner: Owner = "student";
  /** The tutorial's examples that its session has run, unless something else has been entered there. */
  private examplesRun: string[] | undefined;

  constructor(private readonly parts: Parts) {
    this.sessions.set("student", new Session(parts.module, parts.workspace.examples, parts.store.tab("journal") ?? []));
  }

  private get session(): Session {
    return this.sessions.get(this.owner) as Session;
  }

  /** Brings back the last session. */
  resume(): void {
    this.parts.jobs.add(async () => {
      await this.rebuild((message) => this.log.show(message));
      await this.look();
    });
  }

  enter(text: string): void {
    this.parts.jobs.add(async () => {
      const { workspace } = this.parts;
      const { program } = workspace;
      const { session } = this;
      const before = session.look;
      if (this.owner === "tutorial") this.examplesRun = undefined;
      const effects = await this.runEntry(text);
      if (this.owner !== "student" || !before || !session.look || workspace.program.id !== program.id) return;
      // Where the prompt has the open file's options, it goes on having them. A pasted session sets its own.
      if (effects.length !== 1 || !areSame(before.settings, program.settings)) return;
      if (effects[0] === "reset") return this.applyOptions(workspace.program.settings);
      const changed = changes(before.settings, { ...session.look.settings, lang: before.settings.lang });
      if (Object.keys(changed).length === 0) return;
      workspace.setOptions(changed);
      this.log.add("remark", `${workspace.program.name} now has ${inWords(changed)} too.`);
    });
  }

  /** Gives the student's session the open file's options, if that session is the one at the prompt. */
  useOptions(): void {
    this.parts.jobs.add(async () => {
      if (this.owner === "student" && !this.session.look?.isDebugging) await this.applyOptions(this.parts.workspace.program.settings);
    });
  }

  /** Runs the editor's program in a new session, which takes the place of the student's once the program has ended. */
  run(): void {
    const { editor, jobs, workspace } = this.parts;
    jobs.takeOver(async () => {
      await editor.caughtUp();
      const { program } = workspace;
      const files = workspace.texts();
      this.switchTo("student");
      this.log.announce(`A new session runs ${program.name}`);
      const session = this.newSession();
      const marks: Mark[] = [];
      const started = performance.now();
      const progress = { checks: 0, isCut: false };
      const listen = (message: Message): void => {
        if (message.kind === "report") marks.push(...message.marks);
        if (message.kind !== "progress") return this.show(message);
        progress.isCut = performance.now() - started > 1000 * MAX_SECONDS_RUN_AGAIN && progress.checks > 0;
        if (!progress.isCut) progress.checks = message.checks;
      };
      const halt = await this.stoppable(session, `Running ${program.name}`, () => session.start(program.settings, files, program.name, listen));
      if (!halt) {
        this.adopt("student", session);
      } else {
        const place = halt.crash ? undefined : await this.placeAfter(progress.checks, program, files);
        const line = place ? ` ${progress.isCut ? "After its first second, line" : "Line"} ${place.line} of ${place.file} was running.` : "";
        if (place) marks.push({ ...place, severity: "warning", message: "This was running when you stopped the program." });
        const earlier = this.session.file ? `, of ${this.session.file.name}` : "";
        await this.recover(halt, `Stopped.${line} The prompt and the picture are still those of the earlier session${earlier}.`);
      }
      editor.markRun(program, marks);
      await this.look();
    });
  }

  /** Runs the last of the tutorial's examples, in a session that has run just the others. */
  runExample(examples: string[], onStart: () => void): void {
    const earlier = examples.slice(0, -1);
    this.parts.jobs.takeOver(async () => {
      const isReady = JSON.stringify(this.examplesRun) === JSON.stringify(earlier);
      this.examplesRun = undefined;
      this.switchTo("tutorial");
      onStart();
      if (!isReady) {
        this.log.announce(earlier.length === 0 ? "A new session follows the tutorial" : "A new session has run the tutorial's earlier examples");
        await this.startApart("tutorial", new Map(), earlier);
      }
      await this.runEntry(examples[examples.length - 1]);
      this.examplesRun = examples;
    });
  }

  tryDrill(inputs: string[], files: Map<string, string>): void {
    this.parts.jobs.takeOver(async () => {
      this.switchTo("drill");
      this.log.clear();
      this.log.announce("A new session has the drill's state");
      await this.startApart("drill", files, []);
      for (const input of inputs) await this.runEntry(input);
      await this.look();
    });
  }

  /** Puts the student's session back at the prompt, if that of `owner` is there. With no `owner`, in any case. */
  leave(owner: Owner = this.owner): void {
    if (this.owner !== owner || owner === "student") return;
    this.parts.jobs.takeOver(async () => {
      this.switchTo("student");
      await this.look();
    });
  }

  saveTranscript(): void {
    this.parts.jobs.add(async () => {
      await this.rebuild();
      const { text, omissions } = await this.session.connection.ask({ kind: "transcript" });
      if (!text) return notify("The session is empty, so there is nothing to save.");
      download("session.transcript", text);
      if (omissions > 0) notify("Some inputs would not replay; comments in the file say why.");
    });
  }

  drawHeading(): void {
    drawHeading(this.owner, this.session, this.parts.workspace);
  }

  private newSession(): Session {
    return new Session(this.parts.module, this.parts.workspace.examples);
  }

  private adopt(owner: Owner, session: Session): void {
    this.sessions.get(owner)?.connection.end();
    this.sessions.set(owner, session);
  }

  private switchTo(owner: Owner): void {
    if (!this.sessions.has(owner)) this.sessions.set(owner, this.newSession());
    this.owner = owner;
    this.log.switchTo(owner);
    this.draw();
  }

  /** Starts a session with the usual options, and runs the entries in it unseen. */
  private async startApart(owner: Owner, files: Map<string, string>, entries: string[]): Promise<void> {
    const session = this.newSession();
    await this.parts.jobs.unstoppable(session.connection, "Starting a new session", async () => {
      await session.start(DEFAULTS, files);
      for (const entry of entries) await session.enter(entry);
    });
    this.adopt(owner, session);
  }

  /** The result has the effect of each input that has ended. */
  private async runEntry(entry: string): Promise<string[]> {
    const { jobs } = this.parts;
    const { session } = this;
    await this.rebuild();
    // A drill keeps the files that it began with.
    if (this.owner !== "drill") await this.holdFiles(entry);
    const effects: string[] = [];
    let linesLeft = 0;
    const listen = (message: Message): void => {
      if (message.kind === "began") jobs.describe(`Running ${message.text.split("\n")[0].slice(0, 60)}`);
      if (message.kind === "began") linesLeft = message.linesLeft;
      if (message.kind === "ended") effects.push(message.effect);
      this.show(message);
    };
    const halt = await this.stoppable(session, "Running", () => session.enter(entry, listen));
    const lines = linesLeft === 1 ? "The line after it has" : `The ${linesLeft} lines after it have`;
    const rest = linesLeft > 0 ? ` ${lines} not run; Up brings the whole entry back.` : "";
    if (halt) await this.recover(halt, `Stopped. The session is as it was before that input.${rest}`);
    await this.look();
    return effects;
  }

  private async stoppable(session: Session, activity: string, work: () => Promise<void>): Promise<Halt | undefined> {
    try {
      return await this.parts.jobs.stoppable(session.connection, activity, work);
    } catch (halt) {
      this.log.add("remark", "Stopped, to make way for something else. Entries that were waiting have not run.");
      throw halt;
    }
  }

  private async holdFiles(entry: string): Promise<void> {
    const files = this.parts.workspace.texts();
    await this.session.hold(files);
    // A session cannot give a file back.
    for (const name of this.session.held().keys()) {
      if (files.has(name) || !(entry.includes(name) || entry.includes(":reload"))) continue;
      this.log.add("remark", `You no longer have a file named ${name}. This session keeps its copy, until Run starts a new one.`);
    }
  }

  /** Sets in the session, as the visitor could have typed, whichever of these it lacks. */
  private async applyOptions(settings: Settings): Promise<void> {
    const wanted = Object.entries(changes(this.session.look?.settings ?? DEFAULTS, settings));
    for (const [name, value] of wanted) await this.runEntry(`:set ${name} ${name === "lang" && value === "off" ? "reflang" : value}`);
  }

  /** Runs the program again, as far as so many checks of its limits, and gives the place that it has come to. */
  private async placeAfter(checks: number, { name, settings }: Program, files: Map<string, string>): Promise<Mark | undefined> {
    if (checks === 0) return undefined;
    const connection = new Connection(this.parts.module);
    let place: Mark | undefined;
    await this.parts.jobs.stoppable(connection, "Stopped. Finding the line that was running", async () => {
      await connection.hold(new Map([...this.parts.workspace.examples, ...files]));
      await connection.ask({ kind: "startAndStop", settings, name, checks }, (message) => {
        if (message.kind === "report") place ??= message.marks.find(({ severity }) => severity === "error");
      });
    });
    connection.end();
    return place;
  }

  private show(message: Message): void {
    if (message.kind === "ended") this.keepJournal();
    if (message.kind !== "file") return this.log.show(message);
    if (message.isStepper) showStepper(message.text);
    else download(message.name, message.text);
    this.log.add("remark", message.isStepper ? "The steps are shown in the stepper." : `${message.name} is downloaded.`);
  }

  private keepJournal(): void {
    if (this.owner === "student") this.parts.store.setTab("journal", this.session.journal);
  }

  private async look(): Promise<void> {
    const { session } = this;
    await this.rebuild();
    this.keepJournal();
    session.look = await this.parts.jobs.unstoppable(session.connection, "Drawing the heap", () => session.connection.ask({ kind: "look" }));
    this.draw();
  }

  private draw(): void {
    this.parts.prompt.follow(this.session.look);
    showHeap(this.session.look);
    this.drawHeading();
  }

  private async rebuild(listen?: Listener): Promise<void> {
    const { session } = this;
    if (session.connection.isAlive) return;
    const activity = "Bringing the session back, by running its earlier inputs again";
    const omissions = await this.parts.jobs.unstoppable(session.connection, activity, () => session.rebuild(listen));
    if (omissions > 0) this.log.add("remark", "An earlier input could not be run again, and is no longer part of the session.");
  }

  private async recover({ crash }: Halt, ifStopped: string): Promise<void> {
    if (!crash) this.log.add("remark", ifStopped);
    else if (!crash.isOverflow) this.log.add("error", `Error: the browser gave up on that input (${crash.text})`);
    await this.rebuild();
    if (crash?.isOverflow) await this.session.connection.ask({ kind: "overflow" }, (message) => this.log.show(message));
  }
}
