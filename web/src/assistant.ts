// A second interpreter, on the page's own thread, for the questions that must be answered between two keys.

import { Core } from "./core";
import type { Ending, Reply, Request } from "./protocol";

export class Assistant {
  private core: Core | undefined;
  private ending: Ending | undefined;

  constructor(private readonly module: WebAssembly.Module) {}

  /** `undefined` if the text nests too deeply for the browser's stack. */
  ask<const R extends Request>(request: R): Reply<R> | undefined {
    this.core ??= new Core(this.module, false, (message) => (this.ending = message as Ending));
    void this.core.ask(request);
    if (this.ending?.kind === "reply") return this.ending.reply as Reply<R>;
    this.core = undefined;
    return undefined;
  }
}
