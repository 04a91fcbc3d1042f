// One small interface to three browser engines: Puppeteer drives Chromium and Firefox, and WebDriver drives WebKitGTK.
//
// A browser is { newTab(), pid, close() }. A tab is { goto, evaluate, click, type, reload, resize, screenshot, close }.
// CHROMIUM, FIREFOX and WEBKIT_DRIVER name the programs, if they are not on the PATH.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";

export const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)).find(existsSync);

/** Waits until `look` gives something. */
export async function until(look, what = look) {
  for (const end = Date.now() + 90_000; Date.now() < end; await sleep(25)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`waited in vain for ${what}`);
}

async function withPuppeteer(options) {
  const browser = await puppeteer.launch({ ...options, defaultViewport: { width: 1366, height: 768 } });
  async function newTab() {
    const page = await browser.newPage();
    page.on("dialog", (dialog) => dialog.accept().catch(() => {}));
    const inFront = (work) => (...values) => page.bringToFront().then(() => work(...values));
    return {
      goto: inFront((address) => page.goto(address)),
      evaluate: (work, ...values) => page.evaluate(work, ...values),
      click: inFront((selector) => page.click(selector)),
      type: inFront(async (selector, text) => {
        await page.focus(selector);
        await page.keyboard.type(text);
      }),
      reload: inFront(() => page.reload()),
      resize: (width, height) => page.setViewport({ width, height }),
      screenshot: inFront((path) => page.screenshot({ path })),
      close: () => page.close(),
    };
  }
  return { newTab, pid: browser.process().pid, close: () => browser.close() };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function webkit() {
  const port = await freePort();
  const driver = spawn("xvfb-run", ["-a", "-s", "-screen 0 1400x1000x24", process.env.WEBKIT_DRIVER ?? "WebKitWebDriver", `--port=${port}`], {
    detached: true,
    stdio: "ignore",
  });
  let base = `http://127.0.0.1:${port}`;
  async function ask(path, body, method = body ? "POST" : "GET") {
    const { value } = await (await fetch(base + path, { method, body: body && JSON.stringify(body) })).json();
    if (value?.error) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  }
  await until(() => ask("/status").catch(() => false), "WebKitWebDriver");
  const { sessionId } = await ask("/session", { capabilities: { alwaysMatch: { unhandledPromptBehavior: "accept" } } });
  base += `/session/${sessionId}`;
  const first = await ask("/window");

  async function newTab() {
    await ask("/window", { handle: first });
    const { handle } = await ask("/window/new", { type: "window" });
    const here = (...request) => ask("/window", { handle }).then(() => ask(...request));
    const find = async (selector) => `/element/${Object.values(await here("/element", { using: "css selector", value: selector }))[0]}`;
    const tab = {
      goto: (url) => here("/url", { url }),
      evaluate: (work, ...args) => here("/execute/sync", { script: `return (${work})(...arguments)`, args }),
      click: async (selector) => here(`${await find(selector)}/click`, {}),
      type: async (selector, text) => here(`${await find(selector)}/value`, { text: text.replaceAll("\n", "\uE007") }),
      reload: () => here("/refresh", {}),
      resize: (width, height) => here("/window/rect", { width, height }),
      screenshot: async (path) => writeFileSync(path, Buffer.from(await here("/screenshot"), "base64")),
      close: () => here("/window", undefined, "DELETE"),
    };
    await tab.resize(1366, 806);
    return tab;
  }
  const close = () => ask("", undefined, "DELETE").finally(() => process.kill(-driver.pid));
  return { newTab, pid: driver.pid, close };
}

export const ENGINES = {
  Chromium: () =>
    withPuppeteer({ executablePath: process.env.CHROMIUM ?? onPath("chromium"), args: process.getuid?.() === 0 ? ["--no-sandbox"] : [] }),
  Firefox: () => withPuppeteer({ browser: "firefox", executablePath: process.env.FIREFOX ?? onPath("firefox-esr") }),
  WebKit: webkit,
};
