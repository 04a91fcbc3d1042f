// The names of files. A name may start with a folder, as those of the examples do.

import { type Language, languageOfFile, REFLANG } from "./options";

const MAX_STEM_LENGTH = 60;

/** The extension has its dot, and may be empty. The `.1` of `ex3.1` is none. */
export function splitName(name: string): [stem: string, extension: string] {
  const extension = name.match(/(?<=[^/])\.[a-z]\w{0,11}$/is)?.[0] ?? "";
  return [name.slice(0, name.length - extension.length), extension];
}

/** It ends in a `/`, or is empty. */
export function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf("/") + 1);
}

export function withoutFolder(name: string): string {
  return name.slice(folderOf(name).length);
}

/** A name with no folder, which `:load` and `require` can take as it stands. */
export function safeName(wanted: string): string {
  const [stem, extension] = splitName(withoutFolder(wanted.trim().replaceAll("\\", "/")));
  const letters = [...stem.normalize().replace(/[^\p{L}\p{M}\p{N} ()[\]._+&,=!@#%-]/gu, "_")];
  return (letters.slice(0, MAX_STEM_LENGTH).join("").trim().replace(/^\.+$/, "") || "program") + extension;
}

/** The name with an extension that suits the language. RefLang may have any that is no other language's. */
export function nameIn(language: Language, name: string): string {
  const [stem, extension] = splitName(name);
  if (extension && (languageOfFile(name) ?? REFLANG) === language) return name;
  return stem + language.extension;
}

/** The first is `a.scm`, and the second is `a-2.scm`. */
export function numbered(name: string, number: number): string {
  const [stem, extension] = splitName(name);
  return number === 1 ? name : `${stem}-${number}${extension}`;
}

/** The file that `require` finds: the one beside the file that asks, or else the one with just that name. */
export function locate(required: string, askingFile: string, exists: (name: string) => boolean): string | undefined {
  const name = required.replace(/^(\.\/)+/, "");
  return [folderOf(askingFile) + name, name].find(exists);
}
