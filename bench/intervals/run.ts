/**
 * Standard errors and profile intervals against exact ones, before any correction for bias.
 *
 *   npm run bench:profile -- [--only herds|gompertz|consett|pooled|prior] [--seeds 10] [--tune NAME=VALUE]
 */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { type Project, withProject } from "../../src-main/project/open.ts";
import { retune } from "../tune.ts";
import { consett, gompertz, herds } from "./ends.ts";
import { pooled } from "./pooled.ts";

const { values: options } = parseArgs({
  options: {
    only: { type: "string" },
    seeds: { type: "string", default: "10" },
    tune: { type: "string", multiple: true },
  },
});
retune(options.tune);

const PARTS: Record<string, (project: Project) => Promise<boolean>> = {
  herds,
  gompertz,
  consett,
  pooled: (project) => pooled(project, Number(options.seeds)),
  prior: (project) => pooled(project, Number(options.seeds), [0.3, 0.4]),
};

const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
try {
  for (const [name, measure] of Object.entries(PARTS)) {
    if ((options.only ?? name) !== name) continue;
    const isMet = await withProject(path.join(folder, `${name}.panelfit`), "create", measure);
    console.log(`${name}: ${isMet ? "met" : "MISSED"}\n`);
    if (!isMet) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
