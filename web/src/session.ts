// A session at the prompt, and the journal of finished changes from which a new worker rebuilds it.

import { Connection, Halt, type Listener } from "./connection";
import type { Change, Look, Message, Settings } from "./protocol";

export class Session {
  readonly connection: Connection;
  /** What the session was like after its last input. */
  look: Look | undefined;

  /** The `library` is the files that every session holds. */
  constructor(
    module: WebAssembly.Module,
    private readonly library: Map<string, string>,
    public journal: Change[] = [],
  ) {
    this.connection = new Connection(module);
  }

  /** The file that Run started it with, as that was then. There is none after a `:reset`. */
  get file(): { name: string; text: string | undefined } | undefined {
    const start = this.journal.findLast((change) => change.kind === "start" || "isReset" in change);
    if (start?.kind !== "start" || start.name === undefined) return undefined;
    const held = this.journal.find((change) => change.kind === "hold" && change.name === start.name);
    return { name: start.name, text: held?.kind === "hold" ? held.text : undefined };
  }

  /** The visitor's files as the session has them. */
  held(): Map<string, string> {
    return new Map(this.journal.flatMap((change) => (change.kind === "hold" ? [[change.name, change.text] as const] : [])));
  }

  /** Runs the file, if one is named. */
  async start(settings: Settings, files: Map<string, string>, name?: string, listen?: Listener): Promise<void> {
    await this.connection.hold(this.library);
    await this.hold(files);
    await this.connection.ask({ kind: "start", settings, name }, listen);
    this.journal.push({ kind: "start", settings, name });
  }

  /** Each input of an entry is noted as it ends, since a later one may have to be stopped. */
  async enter(text: string, listen: Listener = () => {}): Promise<void> {
    await this.connection.ask({ kind: "enter", text }, (message) => {
      if (message.kind === "ended") this.note(message);
      listen(message);
    });
  }

  /** Gives the session those of the files that are new to it. */
  async hold(files: Map<string, string>): Promise<void> {
    const held = this.held();
    for (const [name, text] of files) {
      if (held.get(name) === text) continue;
      await this.connection.ask({ kind: "hold", name, text });
      this.journal.push({ kind: "hold", name, text });
    }
  }

  /** Makes each change again. One that crashes the worker is left out; the result is how many were. */
  async rebuild(listen?: Listener): Promise<number> {
    for (let omissions = 0; ; omissions++) {
      let current: Change | undefined;
      try {
        await this.connection.hold(this.library);
        for (current of this.journal) await this.connection.ask(current, omissions === 0 ? listen : undefined);
        return omissions;
      } catch (halt) {
        if (!(halt instanceof Halt && halt.crash && current)) throw halt;
        this.journal = this.journal.filter((change) => change !== current);
      }
    }
  }

  /** The debugger's moves are kept only while it is open, so that a rebuild comes back to the same stop. */
  private note({ text, effect }: Extract<Message, { kind: "ended" }>): void {
    if (effect === "session") this.journal.push({ kind: "enter", text });
    if (effect === "reset") this.journal.push({ kind: "enter", text, isReset: true });
    if (effect === "debugger") this.journal.push({ kind: "enter", text, isInDebugger: true });
    if (effect === "leftDebugger") this.journal = this.journal.filter((change) => !("isInDebugger" in change));
  }
}
