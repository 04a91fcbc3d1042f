// Puts the page's parts together, and gives each control its work.

import { Assistant } from "./assistant";
import { compile } from "./core";
import { download, element, notify } from "./dom";
import { linkTo, takeShared } from "./link";
import { Prompt } from "./prompt";
import { Runner } from "./runner";
import { Session } from "./session";
import { design, designChoice, languageChoice, languageOf } from "./settings";
import { Store } from "./store";
import { examples, Workspace } from "./workspace";

/** The interpreter refuses a file of more than 16 MiB, and need not be given more to see that. */
const MOST_BYTES_READ = (16 << 20) + 1;

async function main(): Promise<void> {
  const module = await compile(element("module").textContent ?? "");
  const assistant = new Assistant(module);
  const store = new Store(() => notify("This browser is not keeping your work. Save it before you leave."));
  const isFirstVisit = store.tab("file") === undefined;
  const session = new Session(module, examples, store.tab("journal") ?? []);
  const workspace = new Workspace(assistant, store);
  const prompt = new Prompt(assistant, store, (text) => runner.enter(text));
  const runner = new Runner(session, store, workspace, prompt);

  /** It runs nothing, and leaves the session and the visitor's files as they are. */
  function openLink(): boolean {
    const shared = takeShared();
    if (!shared) return false;
    workspace.add(shared.name, shared.text, shared.settings.lang);
    workspace.set({ ...shared.settings, lang: workspace.settings.lang });
    notify(`The link's program is now your file ${workspace.name}. Run starts it, with the link's settings.`);
    return true;
  }

  async function openFile(file: File): Promise<void> {
    const bytes = new Uint8Array(await file.slice(0, MOST_BYTES_READ).arrayBuffer());
    const read = assistant.ask({ kind: "decode", name: file.name, text: Array.from(bytes, (byte) => String.fromCharCode(byte)).join("") });
    if (!read || "error" in read) return notify(read?.error ?? `${file.name} cannot be read.`);
    if (languageOf(file.name) !== undefined || !/\.transcript$/i.test(file.name)) return workspace.add(file.name, read.text);
    prompt.type(read.text.trimEnd());
    notify(`Press Enter to replay ${file.name} in this session.`);
  }

  async function share(): Promise<void> {
    const box = element<HTMLInputElement>("link");
    box.value = linkTo({ name: workspace.name, text: workspace.editor.text, settings: workspace.settings });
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
    new: () => [workspace.add("program", ""), workspace.editor.focus()],
    open: () => picker.click(),
    save: () => download(workspace.name.replace(/.*\//, ""), workspace.editor.text),
    delete: () => confirm(`Delete ${workspace.name} from this browser?`) && workspace.remove(),
    share,
    transcript: () => runner.saveTranscript(),
    close: () => element<HTMLDialogElement>("view").close(),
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
    runner.set(workspace.settings);
  });
  designChoice.addEventListener("change", () => {
    runner.set(design(designChoice.value));
    workspace.set(design(designChoice.value));
  });
  addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) runner.run();
    if (key === "Escape" && !element<HTMLDialogElement>("view").open) runner.stop();
  });
  addEventListener("hashchange", openLink);
  runner.resume(!openLink() && isFirstVisit);
  element("page").inert = false;
}

main().catch((error: unknown) => {
  element("page").inert = false;
  notify(`This browser cannot run the playground: ${String(error)}`);
});
