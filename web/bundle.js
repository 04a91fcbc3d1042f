// Joins the module, the scripts, the styles and the examples into one page: node bundle.js MODULE PAGE

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { tutorialHtml } from "./tutorial.js";

const MAX_BYTES = 2.5 * (1 << 20);
const [module, destination] = process.argv.slice(2);

/** @type {(path: string) => string} */
const read = (path) => readFileSync(path, "utf8");

/** @type {(entry: string, constants: Record<string, unknown>) => { text: string, inputs: string[] }} */
function bundle(entry, constants) {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const options = { entryPoints: [entry], bundle: true, minify: true, target: "es2022", define };
  const { outputFiles, metafile } = buildSync({ ...options, write: false, metafile: true });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

const names = readdirSync("../examples").filter((name) => name.includes(".")).sort();
const EXAMPLES = Object.fromEntries(names.map((name) => [`examples/${name}`, read(`../examples/${name}`)]));
const script = bundle("src/main.ts", { EXAMPLES, WORKER_SCRIPT: bundle("src/worker.ts", {}).text });
const packages = new Set(script.inputs.flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
const licences = [...packages].map((folder) => `${folder.replace("node_modules/", "")}\n\n${read(`${folder}/LICENSE`)}`);

/** @type {Record<string, string>} */
const parts = {
  "/* style */": read("../src/tools/inspect/picture/theme.css") + read("page.css"),
  "/* module */": gzipSync(readFileSync(module), { level: 9 }).toString("base64"),
  "/* script */": script.text,
  "<!-- tutorial -->": tutorialHtml(read("../docs/tutorial.md")),
  "<!-- licences -->": `<!-- The page includes these packages.\n\n${licences.join("\n")}-->`,
};
const page = read("page.html").replace(/\/\* \w+ \*\/|<!-- \w+ -->/g, (place) => parts[place]);
const size = Buffer.byteLength(page);
if (size > MAX_BYTES) throw new Error(`the page has ${size} bytes, and may have ${MAX_BYTES}`);
writeFileSync(destination, page);
console.log(`wrote ${destination} (${(size / (1 << 20)).toFixed(1)} MiB)`);
