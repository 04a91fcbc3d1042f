// A link holds a program, its options and the files that it needs after the `#`, which a browser sends to no server.

import type { Settings } from "../protocol";
import { folderOf, locate, nameIn, safeName, withoutFolder } from "./names";
import { changes, DEFAULTS, languageOfFile, languageWithId, optionValue, REFLANG, usualSettings } from "./options";
import type { Program } from "./store";

/** The names that a text gives to `require` and `read`. */
export type FileNames = (text: string) => string[];

export interface Shared {
  name: string;
  settings: Settings;
  /** The text of the program and of each file that it needs, by name. */
  texts: Map<string, string>;
  /** The options that were not understood, as the link has them. */
  unclear: string[];
}

/** The files that `start` needs, itself included, and the names for which there is no file. */
export function neededBy(start: string, texts: Map<string, string>, namesIn: FileNames): { found: string[]; missing: string[] } {
  const found = new Set([start]);
  const missing = new Set<string>();
  // The loop also visits the names that it adds.
  for (const askingFile of found) {
    for (const required of namesIn(texts.get(askingFile) ?? "")) {
      const name = locate(required, askingFile, (it) => texts.has(it));
      if (name === undefined) missing.add(required);
      else found.add(name);
    }
  }
  return { found: [...found], missing: [...missing] };
}

/** The part after the `#`. `needed` is the other files, each with its text. */
export function writeLink({ name, text, settings }: Program, needed: Map<string, string>): string {
  // With `lang` in it, a link says all that differs from the defaults. Without it, CLU's heap would be assumed.
  const members = new URLSearchParams({ name: withoutFolder(name), ...changes(DEFAULTS, settings), program: text });
  const folder = folderOf(name);
  for (const [other, otherText] of needed) {
    members.append("file", other.startsWith(folder) ? other.slice(folder.length) : other);
    members.append("text", otherText);
  }
  return String(members);
}

/** `undefined` if the link holds no program. */
export function readLink(fragment: string): Shared | undefined {
  const members = new URLSearchParams(fragment);
  const program = members.get("program");
  if (program === null) return undefined;
  const given: Settings = {};
  const unclear: string[] = [];
  for (const [option, typed] of members) {
    if (["name", "program", "file", "text", "practice"].includes(option)) continue;
    const value = Object.hasOwn(DEFAULTS, option) ? optionValue(option, typed) : undefined;
    if (value === undefined) unclear.push(`${option}=${typed}`);
    else given[option] = value;
  }
  const wanted = safeName(members.get("name") ?? "shared");
  const language = given.lang ? languageWithId(given.lang) : (languageOfFile(wanted) ?? REFLANG);
  const name = nameIn(language, wanted);
  const texts = new Map([[name, plainLines(program)]]);
  for (const [index, other] of members.getAll("file").entries()) {
    const path = other.split("/").map(safeName).join("/");
    if (!texts.has(path)) texts.set(path, plainLines(members.getAll("text")[index] ?? ""));
  }
  return { name, texts, unclear, settings: { ...(given.lang ? DEFAULTS : usualSettings(language)), ...given } };
}

/** The editor has only one kind of line end. */
export function plainLines(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
