// The session in the worker, and the journal of finished changes from which a new worker rebuilds it.

import type { Change, Ending, Message, Reply, Request } from "./protocol";

/** Put in by `bundle.js`. */
declare const WORKER_SCRIPT: string;

/** Why a request has no reply. */
export class Halt extends Error {
  constructor(readonly crash?: Extract<Ending, { kind: "crash" }>) {
    super(crash?.text ?? "stopped");
  }
}

type Listener = (message: Message) => void;

export class Session {
  /** Whether the present worker, or the one that has just crashed, ever worked. */
  hasAnswered = false;
  /** Whether the worker holds the session that the journal describes. */
  isBuilt = false;
  private readonly script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
  private worker: Worker | undefined;
  private halt: ((halt: Halt) => void) | undefined;

  /** The `library` is the files that every session holds. */
  constructor(
    private readonly module: WebAssembly.Module,
    private readonly library: Map<string, string>,
    public journal: Change[],
  ) {}

  /** One request at a time. It throws a `Halt`, after which the session must be rebuilt. */
  ask<const R extends Request>(request: R, listen: Listener = () => {}): Promise<Reply<R>> {
    const worker = (this.worker ??= this.newWorker());
    return new Promise((resolve, reject) => {
      this.halt = (halt): void => {
        this.endWorker();
        reject(halt);
      };
      worker.onerror = ({ message }): void => {
        if (this.halt) this.halt(new Halt({ kind: "crash", isOverflow: false, text: message }));
        else this.endWorker();
      };
      worker.onmessage = ({ data }: MessageEvent<Message | Ending>): void => {
        if (data.kind === "crash") return this.halt?.(new Halt(data));
        if (data.kind !== "reply") return listen(data);
        [this.halt, this.hasAnswered] = [undefined, true];
        resolve(data.reply as Reply<R>);
      };
      worker.postMessage(request);
    });
  }

  stop(): void {
    this.halt?.(new Halt());
  }

  /** Replaces the session with a new one. If that is stopped, the journal is still the old one's. */
  async start(start: Change, files: Map<string, string>, listen: Listener): Promise<void> {
    const journal = [...holds(files), start];
    this.endWorker();
    for (const change of [...holds(this.library), ...journal]) await this.ask(change, listen);
    [this.journal, this.isBuilt] = [journal, true];
  }

  /** Each input of an entry is kept as it ends, since a later one may have to be stopped. */
  async enter(text: string, listen: Listener): Promise<void> {
    await this.ask({ kind: "enter", text }, (message) => {
      if (message.kind === "ended") this.note(message);
      listen(message);
    });
  }

  /** The debugger's moves are kept only while it is open, so that a rebuild comes back to the same stop. */
  private note({ text, effect }: Extract<Message, { kind: "ended" }>): void {
    if (effect === "session") this.journal.push({ kind: "enter", text });
    if (effect === "debugger") this.journal.push({ kind: "enter", text, isInDebugger: true });
    if (effect === "leftDebugger") this.journal = this.journal.filter((change) => !("isInDebugger" in change));
  }

  /** Lets `:load` and `require` find these files. */
  async hold(files: Map<string, string>): Promise<void> {
    const held = new Map(this.journal.flatMap((change) => (change.kind === "hold" ? [[change.name, change.text] as const] : [])));
    for (const change of holds(new Map([...files].filter(([name, text]) => held.get(name) !== text)))) {
      await this.ask(change);
      this.journal.push(change);
    }
  }

  /** Makes each change again. One that crashes the worker is left out; the result is how many were. */
  async rebuild(listen?: Listener): Promise<number> {
    for (let omissions = 0; ; omissions++) {
      let current: Change | undefined;
      try {
        for (const change of holds(this.library)) await this.ask(change);
        for (current of this.journal) await this.ask(current, omissions === 0 ? listen : undefined);
        this.isBuilt = true;
        return omissions;
      } catch (halt) {
        if (!(halt instanceof Halt && halt.crash && current)) throw halt;
        this.journal = this.journal.filter((change) => change !== current);
      }
    }
  }

  private endWorker(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    [this.worker, this.halt, this.isBuilt] = [undefined, undefined, false];
  }

  private newWorker(): Worker {
    const worker = new Worker(this.script);
    worker.postMessage(this.module);
    this.hasAnswered = false;
    return worker;
  }
}

function holds(files: Map<string, string>): Change[] {
  return [...files].map(([name, text]) => ({ kind: "hold", name, text }));
}
