// An interpreter in a worker of its own, which the page can stop at any moment.

import type { Ending, Message, Reply, Request } from "./protocol";

/** Put in by `bundle.js`. */
declare const WORKER_SCRIPT: string;
const script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));

/** Why a request has no reply. */
export class Halt extends Error {
  constructor(readonly crash?: Extract<Ending, { kind: "crash" }>) {
    super(crash?.text ?? "stopped");
  }
}

export type Listener = (message: Message) => void;

export class Connection {
  private worker: Worker | undefined;
  private halt: ((halt: Halt) => void) | undefined;

  constructor(private readonly module: WebAssembly.Module) {}

  /** Whether the worker still has all that it was given. */
  get isAlive(): boolean {
    return this.worker !== undefined;
  }

  /** One request at a time. It may throw a `Halt`, and the next request then goes to a new interpreter. */
  ask<const R extends Request>(request: R, listen: Listener = () => {}): Promise<Reply<R>> {
    const worker = (this.worker ??= this.newWorker());
    return new Promise((resolve, reject) => {
      this.halt = reject;
      worker.onerror = ({ message }): void => this.end(new Halt({ kind: "crash", isOverflow: false, text: message }));
      worker.onmessage = ({ data }: MessageEvent<Message | Ending>): void => {
        if (data.kind === "crash") return this.end(new Halt(data));
        if (data.kind !== "reply") return listen(data);
        this.halt = undefined;
        resolve(data.reply as Reply<R>);
      };
      worker.postMessage(request);
    });
  }

  /** Lets `:load` and `require` find these files. */
  async hold(files: Map<string, string>): Promise<void> {
    for (const [name, text] of files) await this.ask({ kind: "hold", name, text });
  }

  /** Ends the request that is being answered, if there is one. */
  stop(): void {
    if (this.halt) this.end();
  }

  end(reason = new Halt()): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.halt?.(reason);
    this.halt = undefined;
  }

  private newWorker(): Worker {
    const worker = new Worker(script);
    worker.postMessage(this.module);
    return worker;
  }
}
