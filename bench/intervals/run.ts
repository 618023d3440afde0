/**
 * Standard errors and profile intervals against exact ones, before any correction for bias.
 *
 *   npm run bench:profile -- [--only herds|gompertz|consett] [--tune NAME=VALUE]
 */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { withProject } from "../../src-main/project/open.ts";
import { retune } from "../tune.ts";
import { consett, gompertz, herds } from "./ends.ts";

const { values: options } = parseArgs({
  options: {
    only: { type: "string" },
    tune: { type: "string", multiple: true },
  },
});
retune(options.tune);

const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
try {
  for (const [name, measure] of Object.entries({ herds, gompertz, consett })) {
    if ((options.only ?? name) !== name) continue;
    const isMet = await withProject(path.join(folder, `${name}.panelfit`), "create", measure);
    console.log(`${name}: ${isMet ? "met" : "MISSED"}\n`);
    if (!isMet) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
