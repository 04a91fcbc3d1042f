import { chromium } from "playwright-core"; import fs from "fs";
const b = await chromium.launch({executablePath:"/usr/bin/chromium"}); const p = await b.newPage();
const r=async()=>{await p.waitForTimeout(300); await p.waitForSelector("body[data-state=ready]")};
await p.goto("file:///tmp/old/target/web/reflang.html"); await r(); console.log((await p.textContent("#picture")).replace(/\s+/g," "));
await p.click("#new"); await p.fill(".cm-content","x := 1 + 2 // & = # é"); await p.selectOption("#language","while"); await r();
await p.selectOption("#design","gc"); await r(); await p.click("#share"); const link="#"+(await p.inputValue("#link")).split("#")[1];
await p.selectOption("#file","examples/welcome.scm"); await p.fill(".cm-content",'(define mine (ref "é"))\n\n  // 😀 kept\n'); await p.selectOption("#design","typed-heap"); await r();
await p.click("#run"); await r(); await p.fill("#entry","(define later 7)"); await p.press("#entry","Enter"); await r();
fs.writeFileSync("../released/playground-128bdce.json", JSON.stringify({link, storage: await p.evaluate(()=>({...localStorage}))},null,2)+"\n"); await b.close();
