/**
 * Fits measles in all 954 districts, then times every Results screen and the export on that fit. It leaves
 * the project, the export and a picture of each screen in `bench/results/districts`.
 *
 *   npm run bench:districts -- [--time 2h] [--project FILE]
 *
 * With a project, it takes that one's first run in place of a new fit.
 */

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { parse as readCsv } from "csv-parse/sync";
import type { Request } from "playwright-core";
import { parse, stringify } from "smol-toml";
import { formatTable } from "../src-main/runs/report/text.ts";
import { sum } from "../src-main/common/moments.ts";
import { QUESTIONS } from "../src-renderer/screens/results/questions.ts";
import { openApp } from "./browser.ts";
import { shared } from "./shared.ts";

const MOST_MEGABYTES = 2000;
const FOLDER = path.join(import.meta.dirname, "results/districts");

const { values: options } = parseArgs({
  options: { time: { type: "string", default: "2h" }, project: { type: "string" } },
});
const project = path.resolve(options.project ?? path.join(FOLDER, "districts.panelfit"));
const rows: { action: string; seconds: number; note: string }[] = [];

function panelfit(...args: string[]): void {
  const began = performance.now();
  const peak = pathToFileURL(path.join(import.meta.dirname, "speed/report-peak.js")).href;
  const launcher = path.join(import.meta.dirname, "../bin/panelfit.js");
  const printed = execFileSync(process.execPath, ["--import", peak, launcher, ...args], {
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const megabytes = Number(printed.trim().split("\n").at(-1));
  rows.push({
    action: args[0],
    seconds: (performance.now() - began) / 1000,
    note: `${megabytes.toFixed(0)} MB at its peak`,
  });
  if (megabytes > MOST_MEGABYTES) process.exitCode = 1;
}

/** The 20 towns' analysis, with no sizes and no walks. */
function writeAnalysis(): string {
  const text = readFileSync(shared("models/measles-c-shared.toml"), "utf8");
  const towns = parse(text.replace(/, walk = [\d.]+/g, ""));
  const file = path.join(FOLDER, "districts.toml");
  const analysis = {
    title: "Measles in 954 districts",
    model: shared("models/measles.model"),
    data: {
      file: shared("data/uk-measles-954/cases-wide.csv"),
      time_unit: "year",
      read: { wide: "cases" },
    },
    covariates: [
      { ...(towns.covariates as object[])[0], file: shared("data/uk-measles-954/demography.csv") },
    ],
    parameters: towns.parameters,
  };
  writeFileSync(file, stringify(analysis));
  return file;
}

mkdirSync(FOLDER, { recursive: true });
if (!options.project) {
  rmSync(project, { force: true });
  panelfit("fit", writeAnalysis(), "--time", options.time, "--project", project);
}
rmSync(path.join(FOLDER, "export"), { recursive: true, force: true });
panelfit("export", project, "1", "--folder", path.join(FOLDER, "export"));
const units = readCsv<Record<string, string>>(readFileSync(path.join(FOLDER, "export/units.csv")), {
  columns: true,
});
for (const [model, own] of Map.groupBy(units, (unit) => unit.model)) {
  console.log(`${model}: ${sum(own.map(({ loglik }) => Number(loglik))).toFixed(0)}`);
}

await using app = await openApp();
const { page, url, go } = app;
await page.setViewportSize({ width: 1280, height: 720 });
const pending = new Set<Request>();
page.on("request", (request) => pending.add(request));
page.on("requestfinished", (request) => pending.delete(request));
page.on("requestfailed", (request) => pending.delete(request));
page.on("pageerror", (thrown) => {
  throw thrown;
});

async function show(action: string, act: () => Promise<unknown>): Promise<void> {
  const began = performance.now();
  await act();
  // One answer can lead to another request.
  let [answered, quiet] = [performance.now(), 0];
  for (; quiet < 5; quiet = pending.size > 0 ? 0 : quiet + 1) {
    if (pending.size > 0) answered = performance.now();
    await page.waitForTimeout(50);
  }
  const faults = await page.getByRole("alert").allInnerTexts();
  rows.push({ action, seconds: (answered - began) / 1000, note: faults.join(" ").slice(0, 80) });
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await page.waitForTimeout(300);
    await page.screenshot({ path: path.join(FOLDER, `${action}-${colorScheme}.png`) });
  }
}

await show("open", () =>
  page.goto(`${url.split("#")[0]}#/open?path=${encodeURIComponent(project)}`),
);
for (const screen of ["Data", "Model", "Parameters", "Search", "History", "Results"]) {
  await show(screen, () => go(screen));
}
const tab = (name: string): Promise<void> => page.getByRole("tab", { name }).first().click();
for (const [question, views] of Object.entries(QUESTIONS)) {
  for (const [place, view] of views.entries()) {
    if (view !== "Profile") await show(view, () => tab(place === 0 ? question : view));
  }
}
console.log(
  formatTable(rows, [
    { heading: "action", cell: ({ action }) => action, isText: true },
    { heading: "seconds", cell: ({ seconds }) => seconds.toFixed(1) },
    { heading: "", cell: ({ note }) => note, isText: true },
  ]),
);
