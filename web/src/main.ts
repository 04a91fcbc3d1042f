// Puts the page's parts together, and gives each control its work.

import { Assistant } from "./assistant";
import { compile } from "./core";
import { download, element, notify, showSidePane } from "./dom";
import { linkTo, takeShared, takeTopic } from "./link";
import { Practice } from "./practice";
import { Prompt } from "./prompt";
import { Runner } from "./runner";
import { Session } from "./session";
import { design, designChoice, languageChoice } from "./settings";
import { prepareSplitters } from "./splitters";
import { Store } from "./store";
import { prepareTutorial } from "./tutorial";
import { prepareViews } from "./views";
import { examples, Workspace } from "./workspace";

/** The interpreter refuses a file of more than 16 MiB, and need not be given more to see that. */
const MOST_BYTES_READ = (16 << 20) + 1;

async function main(): Promise<void> {
  const module = await compile(element("module").textContent ?? "");
  const assistant = new Assistant(module);
  const store = new Store();
  const isFirstVisit = store.tab("file") === undefined;
  const session = new Session(module, examples, store.tab("journal") ?? []);
  const workspace = new Workspace(assistant, store);
  const prompt = new Prompt(assistant, store, (text) => runner.enter(text));
  const runner = new Runner(session, store, workspace, prompt);
  const practice = new Practice(assistant, store, runner);

  /** It runs nothing, and leaves the session and the visitor's files as they are. */
  function openLink(): boolean {
    const [shared, topic] = [takeShared(), takeTopic()];
    if (topic !== undefined) practice.start(topic);
    if (!shared) return false;
    showSidePane("practice", false);
    workspace.add(shared.name, shared.text, shared.settings);
    notify(`The link's program is now your file ${workspace.program.name}. Run starts it, with the link's settings.`);
    return true;
  }

  async function openFile(file: File): Promise<void> {
    const bytes = new Uint8Array(await file.slice(0, MOST_BYTES_READ).arrayBuffer());
    const read = assistant.ask({ kind: "decode", name: file.name, text: Array.from(bytes, (byte) => String.fromCharCode(byte)).join("") });
    if (!read || "error" in read) return notify(read?.error ?? `${file.name} cannot be read.`);
    if (!/\.transcript$/i.test(file.name)) return workspace.add(file.name, read.text);
    if (/^\s*\$ *:drill /m.test(read.text)) return practice.start(file.name, read.text);
    prompt.offer(read.text.trimEnd());
    notify(`Press Enter to replay ${file.name} in this session.`);
  }

  async function share(): Promise<void> {
    const box = element<HTMLInputElement>("link");
    box.value = linkTo(workspace.program);
    box.hidden = false;
    box.select();
    const isCopied = await navigator.clipboard?.writeText(box.value).then(() => true, () => false);
    notify(isCopied ? "The link is copied." : "Copy this link.");
  }

  const picker = element<HTMLInputElement>("picker");
  const actions: Record<string, () => unknown> = {
    run: () => runner.run(),
    stop: () => runner.stop(),
    step: () => runner.view("step"),
    derive: () => runner.view("derive"),
    deriveStatic: () => runner.view("deriveStatic"),
    new: () => workspace.create(),
    open: () => picker.click(),
    save: () => download(workspace.program.name.replace(/.*\//, ""), workspace.program.text),
    delete: () => [workspace.remove(), element("restore").focus()],
    restore: () => workspace.restore(),
    rename: () => askForName(workspace),
    rescue: () => workspace.downloadUnsaved(),
    share,
    transcript: () => runner.saveTranscript(),
  };
  for (const [id, action] of Object.entries(actions)) {
    element(id).addEventListener("click", () => {
      notify("");
      element("link").hidden = true;
      action();
    });
  }
  picker.addEventListener("change", async () => {
    for (const file of [...(picker.files ?? [])]) await openFile(file);
    picker.value = "";
  });
  languageChoice.addEventListener("change", () => {
    workspace.setLanguage(languageChoice.value);
    runner.set(workspace.program.settings);
  });
  designChoice.addEventListener("change", () => {
    runner.set(design(designChoice.value));
    workspace.set(design(designChoice.value));
  });
  addEventListener("keydown", ({ key, ctrlKey, metaKey, target }) => {
    if (document.querySelector("dialog[open]")) return;
    if (key === "Enter" && (ctrlKey || metaKey) && target !== element("entry")) runner.run();
    if (key === "Escape") runner.stop();
  });
  addEventListener("hashchange", openLink);
  prepareViews();
  prepareSplitters(store);
  prepareTutorial(runner);
  if (!openLink() && isFirstVisit && workspace.texts().size === 0) runner.run();
  else runner.resume();
  element("page").inert = false;
}

/** A field takes the place of the list of files, until Enter, Esc or a click elsewhere. */
function askForName(workspace: Workspace): void {
  const [field, list] = [element<HTMLInputElement>("name"), element("file")];
  const close = (): void => {
    field.onblur = null;
    [field.hidden, list.hidden] = [true, false];
  };
  [field.value, field.hidden, list.hidden] = [workspace.program.name, false, true];
  field.focus();
  field.select();
  field.onblur = (): void => {
    close();
    workspace.rename(field.value);
  };
  field.onkeydown = (event): void => {
    const isDone = event.key === "Escape" || (event.key === "Enter" && !event.isComposing && workspace.rename(field.value));
    if (!isDone) return;
    event.preventDefault();
    event.stopPropagation();
    close();
    list.focus();
  };
}

main().catch((error: unknown) => {
  element("page").inert = false;
  notify(`This browser cannot run the playground: ${String(error)}`);
});
