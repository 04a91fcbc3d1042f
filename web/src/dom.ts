// Small helpers for the document.

export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
): HTMLElementTagNameMap[K] {
  return Object.assign(document.createElement(tag), properties);
}

/** One line for the visitor, which a screen reader also says. */
export function notify(text: string): void {
  element("notice").textContent = text;
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The tutorial and the practice take turns at the side. The result is `isShown`. */
export function showSidePane(wanted: "tutorial" | "practice", isShown: boolean): boolean {
  for (const id of ["tutorial", "practice"]) {
    element(id).hidden = !(isShown && id === wanted);
    element(`show-${id}`).setAttribute("aria-expanded", String(!element(id).hidden));
  }
  return isShown;
}
