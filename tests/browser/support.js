// Headless Chromium, driven by Playwright. CHROMIUM names the browser.

import assert from "node:assert/strict";
import { after } from "node:test";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { onPath } from "./engines.js";
import { playground } from "./places.js";

export * from "./places.js";
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium") });
const problems = [];
/** The playground as a course's site would serve it. engines.test.js opens it as a file. */
export const address = "http://localhost/reflang.html";

after(async () => {
  await browser.close();
  assert.deepEqual(problems, []);
});

/** A page with storage of its own, which fails the run if it throws or asks the network for anything. */
export async function newPage() {
  const page = await (await browser.newContext({ offline: true })).newPage();
  page.on("pageerror", (error) => problems.push(error.message));
  await page.route(address, (route) => route.fulfill({ path: playground }));
  page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || request.url() === address || problems.push(request.url()));
  return page;
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }));
  assert.deepEqual(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)), []);
}
