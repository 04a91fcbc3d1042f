// The languages and the heap designs, as options of `:set`.

import type { Settings } from "../protocol";

export interface Language {
  /** The value of the option `lang`. */
  id: string;
  title: string;
  extension: string;
  commentMark: string;
  /** Something to try at the prompt. */
  sample: string;
}

export const LANGUAGES: Language[] = [
  { id: "off", title: "RefLang", extension: ".scm", commentMark: "//", sample: "(ref 1)" },
  { id: "tinyc", title: "TinyC", extension: ".tc", commentMark: "//", sample: "int x = 1;" },
  { id: "while", title: "While", extension: ".while", commentMark: "//", sample: "x := 1" },
  { id: "imp", title: "IMP", extension: ".imp", commentMark: "!", sample: "var x : int" },
  { id: "clu", title: "CLU", extension: ".clu", commentMark: "%", sample: "x: int := 1" },
];
export const REFLANG = LANGUAGES[0];

/** Each design is the switches that are on in it, and its title. */
export const DESIGNS: [switches: string, title: string][] = [
  ["", "RefLang: free by hand"],
  ["ref-arithmetic", "C: pointer arithmetic"],
  ["gc", "Java: collected"],
  ["gc typed-heap", "CLU: collected, typed"],
  ["typed-heap", "Typed, free by hand"],
  ["reuse", "Freed locations are reused"],
];
/** A CLU program frees nothing. */
const CLU_DESIGN = "gc typed-heap";

export const DEFAULTS: Settings = {
  "typed-heap": "off",
  "ref-arithmetic": "off",
  "heap-size": "off",
  gc: "off",
  strict: "off",
  aliases: "off",
  reuse: "off",
  lang: "off",
};

export function languageWithId(id: string): Language {
  return LANGUAGES.find((language) => language.id === id) ?? REFLANG;
}

/** `undefined` if the extension is none of ours. Such a file is RefLang. */
export function languageOfFile(name: string): Language | undefined {
  return LANGUAGES.find(({ extension }) => name.toLowerCase().endsWith(extension));
}

/** Every option but the language, where `switches` names those that are on. */
export function design(switches: string): Settings {
  const options = Object.keys(DEFAULTS).filter((name) => name !== "lang");
  return Object.fromEntries(options.map((name) => [name, switches.split(" ").includes(name) ? "on" : "off"]));
}

export function usualSettings({ id }: Language): Settings {
  return { ...design(id === "clu" ? CLU_DESIGN : ""), lang: id };
}

/** The design that the options amount to, if it is one of the list's. */
export function designOf(settings: Settings): (typeof DESIGNS)[number] | undefined {
  return DESIGNS.find(([switches]) => areSame(settings, { ...design(switches), lang: settings.lang }));
}

export function heapTitle(settings: Settings): string {
  return designOf(settings)?.[1] ?? inWords(changes({ ...DEFAULTS, lang: settings.lang }, settings));
}

/** Such as `gc on, strict on`. */
export function inWords(settings: Settings): string {
  return Object.entries(settings).map((option) => option.join(" ")).join(", ");
}

export function changes(from: Settings, to: Settings): Settings {
  return Object.fromEntries(Object.entries(to).filter(([name, value]) => from[name] !== value));
}

export function areSame(first: Settings, second: Settings): boolean {
  return Object.keys(changes(first, second)).length === 0;
}

/** The usual spelling of a value that `:set` takes for this option, or `undefined` if it would refuse it. */
export function optionValue(name: string, typed: string): string | undefined {
  const value = typed.trim().toLowerCase();
  if (name === "lang") {
    return LANGUAGES.find(({ id, title, extension }) => [id, title.toLowerCase(), extension.slice(1)].includes(value))?.id;
  }
  if (name === "heap-size") return value === "off" ? value : value.match(/^0*(\d{1,9})$/)?.[1];
  if (["on", "true", "#t", ""].includes(value)) return "on";
  return ["off", "false", "#f"].includes(value) ? "off" : undefined;
}

/** The options of a file of this name, given some that were stored. Its extension decides the language. */
export function settingsFor(name: string, stored: Settings = {}): Settings {
  const settings = usualSettings(languageOfFile(name) ?? REFLANG);
  // CLU's heap is of no use to another language, nor the other way round.
  if ((settings.lang === "clu") !== (stored.lang === "clu")) return settings;
  for (const option of Object.keys(design(""))) settings[option] = optionValue(option, String(stored[option])) ?? "off";
  return settings;
}
