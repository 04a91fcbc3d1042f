// A link holds a program and its settings after the `#`, which a browser sends to no server.

import { changes, DEFAULTS } from "./settings";
import type { Program } from "./store";

export function linkTo({ name, text, settings }: Program): string {
  return `${location.href.split("#")[0]}#${new URLSearchParams({ name, ...changes(DEFAULTS, settings), program: text })}`;
}

/** What the address holds, if anything. It is taken off, so that a reload does not bring it again. */
export function takeShared(): Program | undefined {
  const members = new URLSearchParams(location.hash.slice(1));
  const text = members.get("program");
  if (text === null) return undefined;
  history.replaceState(history.state, "", location.href.split("#")[0]);
  const setting = ([name, usual]: [string, string]): [string, string] => [name, members.get(name)?.match(/^\w+$/)?.[0] ?? usual];
  return { name: members.get("name") ?? "shared", text, settings: Object.fromEntries(Object.entries(DEFAULTS).map(setting)) };
}

/** The practice topic that the address names, as in `#practice=aliasing`. It too is taken off. */
export function takeTopic(): string | undefined {
  const topic = new URLSearchParams(location.hash.slice(1)).get("practice");
  if (topic !== null) history.replaceState(history.state, "", location.href.split("#")[0]);
  return topic ?? undefined;
}
