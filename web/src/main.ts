// Puts the page's parts together, and gives each control its work.

import { Assistant } from "./assistant";
import { compile } from "./core";
import { addNotice, element, notify, onClick, showSidePane } from "./dom";
import { Editor } from "./editor";
import { fallback } from "./fallback";
import { drawFileBar, openText, prepareFileBar } from "./file-bar";
import { Jobs } from "./jobs";
import { readLink } from "./model/link";
import { Store } from "./model/store";
import { Workspace } from "./model/workspace";
import { Practice } from "./practice";
import { Prompt } from "./prompt";
import { type Parts, Runner } from "./runner";
import { prepareSplitters } from "./splitters";
import { prepareTutorial } from "./tutorial";
import { view } from "./viewer";
import { prepareViews } from "./views";

/** Put in by `bundle.js`: the text of each file in `examples/`, by its path. */
declare const EXAMPLES: Record<string, string>;
/** The interpreter refuses a file of more than 16 MiB, and need not be given more to see that. */
const MAX_BYTES_READ = (16 << 20) + 1;

async function main(): Promise<void> {
  const module = await compile(element("module").textContent ?? "");
  const assistant = new Assistant(module);
  const store = new Store(window, fallback);
  const isFirstVisit = store.tab("file") === undefined;
  const namesIn = (text: string): string[] => assistant.ask({ kind: "fileNames", text }) ?? [];
  const workspace: Workspace = new Workspace(store, new Map(Object.entries(EXAMPLES)), namesIn, { draw, tell: addNotice });
  const editor = new Editor(element("editor"), assistant, workspace);
  const prompt: Prompt = new Prompt(assistant, store, (text) => runner.enter(text));
  const jobs = new Jobs();
  const parts: Parts = { module, store, workspace, editor, prompt, jobs };
  const runner: Runner = new Runner(parts);
  const practice = new Practice(assistant, parts, runner);

  function draw(): void {
    drawFileBar(workspace);
    editor.draw();
    runner.drawHeading();
  }

  /** It runs nothing. What the address holds is taken off, so that a reload does not bring it again. */
  function openLink(): boolean {
    const fragment = location.hash.slice(1);
    const shared = readLink(fragment);
    const topic = new URLSearchParams(fragment).get("practice");
    if (!shared && topic === null) return false;
    history.replaceState(history.state, "", location.href.split("#")[0]);
    notify("");
    if (shared) {
      showSidePane("practice", false);
      workspace.follow(shared);
    } else if (topic !== null) {
      practice.start(topic);
    }
    return shared !== undefined;
  }

  async function openFile(file: File): Promise<void> {
    const bytes = new Uint8Array(await file.slice(0, MAX_BYTES_READ).arrayBuffer());
    const read = assistant.ask({ kind: "decode", name: file.name, text: Array.from(bytes, (byte) => String.fromCharCode(byte)).join("") });
    if (!read || "error" in read) return addNotice(read?.error ?? `${file.name} cannot be read.`);
    if (!isTranscript(file)) return openText(workspace, file.name, read.text);
    if (/^\s*\$ *:drill /m.test(read.text)) return practice.start(file.name, read.text);
    prompt.offer(read.text.trimEnd());
    addNotice(`Press Enter to replay ${file.name} in this session.`);
  }

  const picker = element<HTMLInputElement>("picker");
  onClick("run", () => runner.run());
  for (const id of ["stop", "stop-here"]) onClick(id, () => jobs.stop());
  for (const kind of ["step", "derive", "deriveStatic"] as const) onClick(kind, () => view(kind, parts));
  for (const id of ["open", "open-drills"]) onClick(id, () => picker.click());
  onClick("transcript", () => runner.saveTranscript());
  onClick("use-options", () => runner.useOptions());
  onClick("own-session", () => runner.leave());
  onClick("leave-debugger", () => runner.enter(":quit"));
  const changeFiles = (id: string, change: () => void, focus: () => void): void => {
    // The second click of a double click would act on another file.
    element(id).addEventListener("click", (event) => event.detail > 1 && event.stopImmediatePropagation());
    onClick(id, () => {
      change();
      focus();
    });
  };
  changeFiles("new", () => workspace.create(), () => editor.focus());
  changeFiles("delete", () => workspace.remove(), () => element("restore").focus());
  changeFiles("restore", () => workspace.restore(), () => editor.focus());
  picker.addEventListener("change", async () => {
    const files = [...(picker.files ?? [])];
    // A transcript may load the others, so they come first.
    for (const file of [...files.filter((it) => !isTranscript(it)), ...files.filter(isTranscript)]) await openFile(file);
    picker.value = "";
  });
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    const hasModifier = event.ctrlKey || event.metaKey;
    if (hasModifier && key.toLowerCase() === "s") {
      event.preventDefault();
      const where = workspace.unsaved().length > 0 ? "This browser cannot keep all your work" : "Your files are kept in this browser as you type";
      notify(`${where}. Save downloads a copy of the open one.`);
    }
    if (document.querySelector("dialog[open]")) return;
    if (hasModifier && key === "Enter" && isForRun(target)) element("run").click();
    if (key === "Escape") jobs.stop();
  });
  addEventListener("hashchange", openLink);
  prepareFileBar(workspace, () => runner.useOptions());
  prepareViews();
  prepareSplitters(store);
  prepareTutorial(runner);
  workspace.start();
  if (!openLink() && isFirstVisit && workspace.own().length === 0) runner.run();
  else runner.resume();
  element("page").inert = false;
}

/** The prompt and the drills have a use of their own for Ctrl-Enter, and a hidden editor is not run. */
function isForRun(target: EventTarget | null): boolean {
  return element("run").offsetParent !== null && !(target instanceof Element && target.closest("#entry, #practice"));
}

function isTranscript({ name }: File): boolean {
  return /\.transcript$/i.test(name);
}

main().catch((error: unknown) => {
  element("page").inert = false;
  notify(`This browser cannot run the playground: ${String(error)}`);
});
