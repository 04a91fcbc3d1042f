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
  private readonly script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
  /** The visitor's, as last seen. A new session's journal keeps none that has been deleted. */
  private files: Map<string, string> | undefined;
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
        worker.terminate();
        worker.onmessage = null;
        this.worker = this.halt = undefined;
        reject(halt);
      };
      worker.onerror = ({ message }): void => this.halt?.(new Halt({ kind: "crash", isOverflow: false, text: message }));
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

  /** Each input of an entry is kept as it ends, since a later one may have to be stopped. */
  async change(change: Change, listen?: Listener): Promise<void> {
    await this.ask(change, (message) => {
      if (message.kind === "ended") this.journal.push({ kind: "enter", text: message.text });
      listen?.(message);
    });
    if (change.kind === "start") this.journal = [...this.heldFiles().values()].filter(({ name }) => this.files?.has(name) ?? true);
    if (change.kind !== "enter") this.journal.push(change);
  }

  /** Lets `:load` and `require` find these files. */
  async hold(files: Map<string, string>): Promise<void> {
    const held = this.heldFiles();
    this.files = files;
    for (const [name, text] of files) {
      if (held.get(name)?.text !== text) await this.change({ kind: "hold", name, text });
    }
  }

  /** Makes each change again. One that is stopped is left out; the result is how many were. */
  async rebuild(listen?: Listener): Promise<number> {
    for (let omissions = 0; ; omissions++) {
      let current: Change | undefined;
      try {
        for (const [name, text] of this.library) await this.ask({ kind: "hold", name, text });
        for (current of this.journal) await this.ask(current, omissions === 0 ? listen : undefined);
        return omissions;
      } catch (halt) {
        if (!(halt instanceof Halt) || (halt.crash && !current)) throw halt;
        this.journal = this.journal.filter((change) => change !== current);
      }
    }
  }

  private heldFiles(): Map<string, Extract<Change, { kind: "hold" }>> {
    return new Map(this.journal.flatMap((change) => (change.kind === "hold" ? [[change.name, change] as const] : [])));
  }

  private newWorker(): Worker {
    const worker = new Worker(this.script);
    worker.postMessage(this.module);
    this.hasAnswered = false;
    return worker;
  }
}
