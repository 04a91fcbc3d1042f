// Small helpers for the document.

const MAX_NOTICE_LENGTH = 500;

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

/** One action may have several things to say. The next action takes them away. */
export function addNotice(text: string): void {
  const earlier = element("notice").textContent ?? "";
  if (!earlier.includes(text)) notify(earlier.length > MAX_NOTICE_LENGTH ? text : `${earlier} ${text}`.trim());
}

/** A screen reader would say an alert again each time that its text was set. */
export function setText(id: string, text: string): void {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** The click also takes away what the last action said. */
export function onClick(id: string, action: () => unknown): void {
  element(id).addEventListener("click", () => {
    notify("");
    element("link").hidden = true;
    action();
  });
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The tutorial and the practice take turns at the side. One that goes gets the event `closed`. The result is `isShown`. */
export function showSidePane(wanted: "tutorial" | "practice", isShown: boolean): boolean {
  for (const id of ["tutorial", "practice"]) {
    const wasShown = !element(id).hidden;
    element(id).hidden = !(isShown && id === wanted);
    if (wasShown && element(id).hidden) element(id).dispatchEvent(new Event("closed"));
    element(`show-${id}`).setAttribute("aria-expanded", String(!element(id).hidden));
  }
  return isShown;
}
