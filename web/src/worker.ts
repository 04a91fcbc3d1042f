// Programs run here, so that the page can stop them. The first message is the module, and the rest are requests.

import { Core } from "./core";
import type { Request } from "./protocol";

onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>): void => {
  const core = new Core(module, true, (message) => postMessage(message));
  onmessage = ({ data: request }: MessageEvent<Request>): Promise<void> => core.ask(request);
};
