// Step through and Derive. They run the editor's program apart from every session, and leave nothing at the prompt.

import { Connection } from "./connection";
import { notify } from "./dom";
import type { Mark, View } from "./protocol";
import type { Parts } from "./runner";
import { showStepper, showText } from "./views";

const TITLES: Record<View, string> = { step: "Steps", derive: "Derivation", deriveStatic: "Static derivation" };

export function view(kind: View, { module, workspace, editor, jobs }: Parts): void {
  jobs.add(async () => {
    await editor.caughtUp();
    const { program } = workspace;
    const { name, text, settings } = program;
    const title = `${TITLES[kind]} of ${name}`;
    const connection = new Connection(module);
    const marks: Mark[] = [];
    let reports = "";
    let file = "";
    const halt = await jobs.stoppable(connection, title, async () => {
      await connection.hold(new Map([...workspace.examples, ...workspace.texts()]));
      await connection.ask({ kind, name, text, settings }, (message) => {
        if (message.kind === "file") file = message.text;
        if (message.kind === "report") reports += message.text;
        if (message.kind === "report") marks.push(...message.marks);
      });
    });
    connection.end();
    if (halt) return notify(halt.crash ? `The browser gave up on ${name} (${halt.message}).` : "Stopped.");
    editor.markRun(program, marks);
    // The stepper has its error, or the reason why it stops, as its last step.
    if (kind === "step" && file) showStepper(file, title);
    else showText(title, [file, reports].filter(Boolean).join("\n"));
  });
}
