// Where the tests find things. REFLANG names the binary, and PLAYGROUND the page.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const binary = process.env.REFLANG ?? join(root, "target/debug/reflang");
export const playground = process.env.PLAYGROUND ?? join(root, "target/web/reflang.html");
export const scratch = mkdtempSync(join(tmpdir(), "reflang-page-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
