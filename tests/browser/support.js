// Headless Chromium. REFLANG names the binary, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const binary = process.env.REFLANG ?? join(root, "target/debug/reflang");
export const scratch = mkdtempSync(join(tmpdir(), "reflang-page-"));
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath });
const problems = [];

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
  assert.deepEqual(problems, []);
});

/** A page with storage of its own, which fails the run if it throws or asks the network for anything. */
export async function newPage() {
  const page = await (await browser.newContext({ offline: true })).newPage();
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || problems.push(request.url()));
  return page;
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }));
  assert.deepEqual(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)), []);
}
