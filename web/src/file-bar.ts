// The controls for the files and their options. They are drawn from the workspace, and hold nothing themselves.

import { strToU8, zipSync } from "fflate";
import { download, element, make, notify, onClick, setText } from "./dom";
import { withoutFolder } from "./model/names";
import { design, designOf, DESIGNS, heapTitle, LANGUAGES, languageWithId } from "./model/options";
import type { Workspace } from "./model/workspace";

const MAX_TITLE_LENGTH = 60;

const fileChoice = element<HTMLSelectElement>("file");
const languageChoice = element<HTMLSelectElement>("language");
const designChoice = element<HTMLSelectElement>("design");
/** It stands for options that are no design of the list's. */
const otherDesign = make("option", { value: "other", disabled: true });
/** The list is made again only when it has changed, because that closes it if it is open. */
let listed = "";

/** `onOptions` is called when the visitor has chosen a language or a heap. */
export function prepareFileBar(workspace: Workspace, onOptions: () => void): void {
  languageChoice.append(...LANGUAGES.map(({ id, title }) => new Option(title, id)));
  designChoice.append(...DESIGNS.map(([switches, title]) => new Option(title, switches)), otherDesign);
  const onChange = (choice: HTMLSelectElement, action: (value: string) => void): void => {
    choice.addEventListener("change", () => {
      notify("");
      action(choice.value);
      if (choice !== fileChoice) onOptions();
    });
  };
  onChange(fileChoice, (name) => workspace.show(workspace.own().find((file) => file.name === name)?.id ?? name));
  onChange(languageChoice, (id) => workspace.setLanguage(languageWithId(id)));
  onChange(designChoice, (switches) => workspace.setOptions(design(switches)));

  onClick("save", () => download(withoutFolder(workspace.program.name), workspace.program.text));
  onClick("rename", () => askForName(workspace));
  onClick("rescue", () => downloadUnsaved(workspace));
  onClick("share", () => share(workspace));
  for (const event of ["storage", "pageshow", "focus"]) addEventListener(event, () => workspace.synchronise());
  addEventListener("beforeunload", (event) => workspace.unsaved().length > 0 && event.preventDefault());
}

export function drawFileBar(workspace: Workspace): void {
  const { name, settings } = workspace.program;
  const names = workspace.own().map((file) => file.name);
  if (listed !== JSON.stringify(names)) fileChoice.replaceChildren(...group("Your files", names), ...group("Examples", [...workspace.examples.keys()]));
  listed = JSON.stringify(names);
  fileChoice.value = name;
  languageChoice.value = settings.lang;
  otherDesign.text = heapTitle(settings).slice(0, MAX_TITLE_LENGTH);
  otherDesign.hidden = designOf(settings) !== undefined;
  designChoice.value = designOf(settings)?.[0] ?? otherDesign.value;

  const unsaved = workspace.unsaved().map((file) => file.name);
  element("unsaved").hidden = unsaved.length === 0;
  setText("unsaved-names", unsaved.join(", "));
  const deleted = workspace.lastDeleted()?.name;
  element("restore").hidden = deleted === undefined;
  setText("restore", names.includes(deleted ?? "") ? `Bring back the earlier ${deleted}` : `Undo deleting ${deleted}`);
  for (const id of ["rename", "delete"]) element<HTMLButtonElement>(id).disabled = workspace.isExample;
  // CLU's lecture has no rules.
  element("derive").hidden = settings.lang === "clu";
  element("deriveStatic").hidden = settings.lang !== "tinyc";
}

/** Opens the text as a file. If that would take the name of another, the visitor chooses what happens. */
export async function openText(workspace: Workspace, name: string, text: string): Promise<void> {
  const taken = workspace.clash(name, text);
  if (taken === undefined) return workspace.open(name, text, "keep both");
  const dialog = element<HTMLDialogElement>("clash");
  setText("clash-name", taken);
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  if (dialog.returnValue === "replace" || dialog.returnValue === "keep both") workspace.open(name, text, dialog.returnValue);
}

/** A browser allows only a few downloads for one click, so several files go as one zip. */
function downloadUnsaved(workspace: Workspace): void {
  const files = workspace.unsaved();
  if (files.length === 1) return download(withoutFolder(files[0].name), files[0].text);
  const zip = zipSync(Object.fromEntries(files.map(({ name, text }) => [name, strToU8(text)])));
  download("reflang-files.zip", new Uint8Array(zip));
}

async function share(workspace: Workspace): Promise<void> {
  const { fragment, carried, missing } = workspace.link();
  const box = element<HTMLInputElement>("link");
  box.value = `${location.href.split("#")[0]}#${fragment}`;
  box.hidden = false;
  box.select();
  const isCopied = await navigator.clipboard?.writeText(box.value).then(() => true, () => false);
  const also = carried.length > 0 ? ` It also holds ${carried.join(", ")}.` : "";
  const lacks = missing.length > 0 ? ` It lacks ${missing.join(", ")}, which you do not have.` : "";
  notify((isCopied ? "The link is copied." : "Copy this link.") + also + lacks);
}

/** A field takes the place of the list of files, until Enter, Esc or a click elsewhere. */
function askForName(workspace: Workspace): void {
  const field = element<HTMLInputElement>("name");
  const { id, name } = workspace.program;
  // Another tab may delete the file meanwhile, and the name is not meant for the next one.
  const rename = (): boolean => workspace.program.id !== id || field.value === name || workspace.rename(field.value);
  const close = (): void => {
    field.onblur = null;
    field.hidden = true;
    fileChoice.hidden = false;
  };
  field.value = name;
  field.hidden = false;
  fileChoice.hidden = true;
  field.focus();
  field.select();
  field.onblur = (): void => {
    close();
    rename();
  };
  field.onkeydown = (event): void => {
    if (event.key === "Enter") notify("");
    const isDone = event.key === "Escape" || (event.key === "Enter" && !event.isComposing && rename());
    if (!isDone) return;
    event.preventDefault();
    event.stopPropagation();
    close();
    fileChoice.focus();
  };
}

function group(label: string, names: string[]): HTMLElement[] {
  const group = make("optgroup", { label });
  group.append(...names.map((name) => new Option(name, name)));
  return names.length > 0 ? [group] : [];
}
