// Calls the interpreter's WebAssembly module, whose side of this is `../core/lib.rs`.

import type { Ending, Message, Request } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  make_room(length: number): number;
  answer(canLendStacks: number): void;
  resume(work: number): void;
  descend(calls: number): number;
}

/** JavaScript Promise Integration: each call of a `promising` function gets a stack of its own. */
interface StackSwitching {
  promising(exported: (argument: number) => void): (argument: number) => Promise<void>;
  Suspending: new (imported: (argument: number) => Promise<void>) => WebAssembly.ImportValue;
}

/** So many of the smallest calls take about as much stack as the interpreter may use before it asks again. */
const SPARE_CALLS = 1000;

export class Core {
  private readonly exports: Exports;
  private readonly switching: StackSwitching | undefined;

  /** Unless it `mayWait`, each answer is complete when `ask` returns. */
  constructor(
    module: WebAssembly.Module,
    mayWait: boolean,
    private readonly receive: (message: Message | Ending) => void,
  ) {
    const switching = mayWait && "promising" in WebAssembly ? (WebAssembly as unknown as StackSwitching) : undefined;
    const page = {
      receive: (address: number, length: number): void => {
        // WebKit ends a worker only in JavaScript that does some work, so even an empty message is decoded.
        const json = new TextDecoder().decode(this.bytes(address, length));
        if (json) receive(JSON.parse(json));
      },
      has_room: (): boolean => this.hasRoom(),
      lend_stack: switching
        ? new switching.Suspending(async (work) => {
            // Waiting lets the engine leave this stack first.
            await Promise.resolve();
            await switching.promising(this.exports.resume)(work);
          })
        : (): void => {},
    };
    this.switching = switching;
    this.exports = new WebAssembly.Instance(module, { page }).exports as unknown as Exports;
  }

  async ask(request: Request): Promise<void> {
    // JSON would escape half of a surrogate pair, which no Rust string can hold.
    const wellFormed = (_: string, value: unknown): unknown => (typeof value === "string" ? value.toWellFormed() : value);
    try {
      const json = new TextEncoder().encode(JSON.stringify(request, wellFormed));
      this.bytes(this.exports.make_room(json.length), json.length).set(json);
      if (this.switching) await this.switching.promising(this.exports.answer)(1);
      else this.exports.answer(0);
    } catch (error) {
      this.receive({ kind: "crash", isOverflow: /stack|recursion/i.test(String(error)), text: String(error) });
    }
  }

  private hasRoom(): boolean {
    try {
      this.exports.descend(SPARE_CALLS);
      return true;
    } catch {
      return false;
    }
  }

  private bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, address >>> 0, length);
  }
}

/** The module is in the page as gzip in base 64. */
export async function compile(base64: string): Promise<WebAssembly.Module> {
  const packed = new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
  return WebAssembly.compile(await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
}
