/**
 * Standard errors and profile intervals against exact ones, and their coverage over simulated panels.
 *
 *   npm run bench:profile -- [--only herds|gompertz|consett|coverage] [--panels 200] [--tune NAME=VALUE]
 */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { type Project, withProject } from "../../src-main/project/open.ts";
import { retune } from "../tune.ts";
import { cover } from "./coverage.ts";
import { consett, gompertz, herds } from "./ends.ts";

const { values: options } = parseArgs({
  options: {
    only: { type: "string" },
    panels: { type: "string", default: "200" },
    tune: { type: "string", multiple: true },
  },
});
retune(options.tune);

const coverage = (project: Project): Promise<boolean> => cover(project, Number(options.panels));

const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
try {
  for (const [name, measure] of Object.entries({ herds, gompertz, consett, coverage })) {
    if ((options.only ?? name) !== name) continue;
    const isMet = await withProject(path.join(folder, `${name}.panelfit`), "create", measure);
    console.log(`${name}: ${isMet ? "met" : "MISSED"}\n`);
    if (!isMet) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
