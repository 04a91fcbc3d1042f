// What a visitor does in the playground, for the tests that Playwright drives.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { address, binary, newPage, scratch } from "./support.js";

export const ready = (page) => page.waitForSelector("body[data-state=ready]:not(:has([aria-busy=true]))");
export const program = (page) => page.locator(".cm-line").allTextContents().then((lines) => lines.join("\n"));

export async function visit(page) {
  page ??= await newPage();
  await page.goto(address);
  await ready(page);
  return page;
}

/** The page of someone who has been before, and so has an empty session. */
export async function open(page) {
  page ??= await newPage();
  await page.addInitScript(() => window === top && (localStorage["reflang/1/file"] ??= '"examples/welcome.scm"'));
  return visit(page);
}

/** What the log gains from `work`, but for the inputs. */
export async function answer(page, work) {
  await page.evaluate(() => document.querySelectorAll("#log pre").forEach((part) => part.setAttribute("data-seen", "")));
  await work();
  await ready(page);
  return (await page.locator("#log pre:not([data-seen], .input, .remark)").allTextContents()).join("").trimEnd();
}

export async function type(page, text) {
  await page.fill("#entry", text);
  await page.press("#entry", "Enter");
}

export const enter = (page, text) => answer(page, () => type(page, text));
export const click = (page, id) => answer(page, () => page.click(id));
export const write = (page, text) => page.fill(".cm-content", text);

export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path(), "utf8");
}

/** `reflang test` must pass it, in a folder that holds nothing else of the page's. */
export function assertReplays(transcript) {
  writeFileSync(join(scratch, "session.transcript"), transcript);
  const run = spawnSync(binary, ["test", "session.transcript"], { cwd: scratch, encoding: "utf8" });
  assert.equal(run.status, 0, run.stdout + run.stderr);
}

export const choose = (page, id, value) => answer(page, () => page.selectOption(id, value));
export const ownFiles = (page) => page.locator("optgroup[label='Your files'] option").allTextContents();

/** Opens files, given by name, as from the visitor's computer. `reply` is the button for a name that is taken. */
export async function pick(page, files, reply) {
  await page.setInputFiles("#picker", Object.entries(files).map(([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) })));
  if (reply) await page.getByRole("button", { name: reply }).click();
  await page.waitForFunction(() => document.getElementById("picker").value === "");
  await ready(page);
}
