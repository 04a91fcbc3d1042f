// Does the visitor's requests one at a time, says what is running and what waits, and lets Stop end a program.

import { type Connection, Halt } from "./connection";
import { element, notify, setText } from "./dom";

/** Most inputs end too soon for it to be worth saying that they run. */
const QUIET_MS = 300;

export class Jobs {
  private waiting: (() => Promise<void>)[] = [];
  private isBusy = false;
  private activity = "";
  private timer: number | undefined;
  /** Where the present job has a request under way, and whether Stop may end it. */
  private running: { connection: Connection; onStop: "end" | "wait" } | undefined;
  /** Whether the present job must give way to one that has taken over. */
  private isCancelled = false;

  add(job: () => Promise<void>): void {
    this.waiting.push(job);
    if (this.isBusy) this.draw();
    else void this.work();
  }

  /** Whatever is running or waiting gives way to this job. */
  takeOver(job: () => Promise<void>): void {
    this.waiting = [];
    this.isCancelled = this.isBusy;
    this.running?.connection.stop();
    this.add(job);
  }

  stop(): void {
    if (this.running?.onStop === "end") this.running.connection.stop();
  }

  /** Runs a program. The result says why it did not finish, if it did not. */
  async stoppable(connection: Connection, activity: string, work: () => Promise<unknown>): Promise<Halt | undefined> {
    try {
      await this.during({ connection, onStop: "end" }, activity, work);
      return undefined;
    } catch (halt) {
      if (halt instanceof Halt && !this.isCancelled) return halt;
      throw halt;
    }
  }

  /** For work that Stop must not end, because the session would be lost. */
  unstoppable<T>(connection: Connection, activity: string, work: () => Promise<T>): Promise<T> {
    return this.during({ connection, onStop: "wait" }, activity, work);
  }

  describe(activity: string): void {
    this.activity = activity;
    this.draw();
  }

  private async during<T>(running: Jobs["running"], activity: string, work: () => Promise<T>): Promise<T> {
    // A job may be taken over between two of its requests.
    if (this.isCancelled) throw new Halt();
    this.running = running;
    this.describe(activity);
    try {
      return await work();
    } finally {
      this.running = undefined;
    }
  }

  private async work(): Promise<void> {
    this.setBusy(true);
    for (let job = this.waiting.shift(); job; job = this.waiting.shift()) {
      this.isCancelled = false;
      try {
        await job();
      } catch (halt) {
        if (!(halt instanceof Halt)) notify(`The page has gone wrong, and your files are safe: ${String(halt)}`);
        else if (halt.crash) notify(`This browser cannot run the program: ${halt.message}`);
      }
    }
    this.setBusy(false);
  }

  private setBusy(isBusy: boolean): void {
    this.isBusy = isBusy;
    document.body.dataset.state = isBusy ? "busy" : "ready";
    element("stop").ariaDisabled = String(!isBusy);
    clearTimeout(this.timer);
    element("status").hidden = true;
    if (isBusy) this.timer = window.setTimeout(() => (element("status").hidden = false), QUIET_MS);
  }

  private draw(): void {
    const count = this.waiting.length;
    setText("activity", this.activity + (count === 0 ? "" : ` · ${count} more ${count === 1 ? "request waits" : "requests wait"} for it`));
    element("stop-here").hidden = this.running?.onStop !== "end";
  }
}
