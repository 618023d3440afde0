/** `node test/released/record.ts CHECKOUT PROJECT` prints what that checkout reads from the project's runs. */

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { storedPart } from "./stored-part.ts";

const [checkout, project] = process.argv.slice(2);
const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
const copy = path.join(folder, "p.panelfit");
copyFileSync(project, copy);

const command = [path.join(checkout, "bin/panelfit.js"), "runs", copy, "--json"];
const show = (...run) => JSON.parse(execFileSync(process.execPath, [...command, ...run]));
const runs = show().runs.map(({ id }) => [id, storedPart(show(String(id)))]);
console.log(JSON.stringify(Object.fromEntries(runs), null, 2));
rmSync(folder, { recursive: true });
