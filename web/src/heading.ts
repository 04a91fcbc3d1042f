// The lines above the prompt, which say whose session it is and what its options are.

import { element, setText } from "./dom";
import { areSame, heapTitle, languageWithId } from "./model/options";
import type { Workspace } from "./model/workspace";
import type { Settings } from "./protocol";
import type { Session } from "./session";

export type Owner = "student" | "tutorial" | "drill";

export function drawHeading(owner: Owner, session: Session, workspace: Workspace): void {
  const { look } = session;
  const { program } = workspace;
  const title = { student: ownTitle(session, workspace), tutorial: "The tutorial's session", drill: "The drill's session" }[owner];
  setText("session-name", title);
  setText("session-options", look ? ` · ${optionsInWords(look.settings)}` : "");
  element("own-session").hidden = owner === "student";
  element("debugging").hidden = !look?.isDebugging;
  element("other-options").hidden = owner !== "student" || !look || look.isDebugging || areSame(look.settings, program.settings);
  setText("file-options", `Run will use the options of ${program.name}: ${optionsInWords(program.settings)}.`);
}

function ownTitle({ file }: Session, workspace: Workspace): string {
  if (!file) return "Session with no file";
  const isChanged = !workspace.examples.has(file.name) && workspace.texts().get(file.name) !== file.text;
  return `Session of ${file.name}${isChanged ? " (changed since Run)" : ""}`;
}

function optionsInWords(settings: Settings): string {
  return `${languageWithId(settings.lang).title} · heap “${heapTitle(settings)}”`;
}
