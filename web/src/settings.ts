// The choices of language and heap design, as options of `:set`.

import { element } from "./dom";
import type { Settings } from "./protocol";

export const DEFAULTS: Settings = { "typed-heap": "off", "ref-arithmetic": "off", "heap-size": "off", gc: "off", strict: "off", aliases: "off", reuse: "off", lang: "off" };
/** A CLU program frees nothing. */
const CLU_HEAP = "gc typed-heap";

export const languageChoice = element<HTMLSelectElement>("language");
export const designChoice = element<HTMLSelectElement>("design");

const languages = (): HTMLOptionElement[] => [...languageChoice.options];
const language = (lang: string): HTMLOptionElement => languages().find(({ value }) => value === lang) ?? languages()[0];

export function languageTitle(lang: string): string {
  return language(lang).text;
}

export function extensionOf(lang: string): string {
  return language(lang).dataset.extension ?? "";
}

export function commentMarkOf(lang: string): string {
  return language(lang).dataset.comment ?? "";
}

/** A file's options. Its extension gives the language, and a change to or from CLU brings that language's heap. */
export function settingsFor(file: string, chosen: Settings = {}): Settings {
  const lang = languageOf(file) ?? DEFAULTS.lang;
  const heap = (lang === "clu") === (chosen.lang === "clu") ? {} : design(lang === "clu" ? CLU_HEAP : "");
  return { ...DEFAULTS, ...chosen, ...heap, lang };
}

export function languageOf(file: string): string | undefined {
  return languages().find(({ dataset }) => file.toLowerCase().endsWith(dataset.extension ?? ""))?.value;
}

/** Every option but the language, where `switches` names those that are on. */
export function design(switches: string): Settings {
  const options = Object.keys(DEFAULTS).filter((name) => name !== "lang");
  return Object.fromEntries(options.map((name) => [name, switches.split(" ").includes(name) ? "on" : "off"]));
}

/** Options that are no design of the list's are shown as its last choice. */
export function showSettings(settings: Settings): void {
  const [designs, other] = [[...designChoice.options].slice(0, -1), designChoice.options[designChoice.length - 1]];
  const unusual = Object.entries(changes({ ...DEFAULTS, lang: settings.lang }, settings));
  const known = designs.find(({ value }) => Object.keys(changes(settings, design(value))).length === 0);
  [other.text, other.hidden] = [unusual.map((option) => option.join(" ")).join(", ").slice(0, 60), known !== undefined];
  designChoice.selectedIndex = (known ?? other).index;
  languageChoice.value = settings.lang;
}

export function changes(from: Settings, to: Settings): Settings {
  return Object.fromEntries(Object.entries(to).filter(([name, value]) => from[name] !== value));
}
