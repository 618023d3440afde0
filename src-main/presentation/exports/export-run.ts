import { existsSync } from "node:fs";
import path from "node:path";
import type { Problem } from "../../common/problem.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import { freeName } from "../../input/analysis/file-names.ts";
import type { Smoothing } from "../../methods/profile/mcap.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, requireFinished } from "../../project/runs.ts";
import { descriptionOf, reportRun } from "../../runs/stored.ts";
import { toPng, toSvg } from "./draw.ts";
import { type Captioned, figuresOf } from "./figures.ts";
import { requireEmpty, writeFolder } from "./folder.ts";
import type { HubRequest } from "./hub.ts";
import { gather, type Gathered } from "./gather.ts";
import { predictionsOf } from "./prediction.ts";
import { writePredictionReport, writeReport } from "./report.ts";
import { asCsv, asJson, asWorkbook, type Sheet } from "./sheets.ts";
import { sheetsOf } from "./tables.ts";

export interface Exported {
  folder: string;
  files: string[];
  /** Warnings of what was left out. */
  problems: Problem[];
}

/** A folder in `parent` that is named after the run, and not yet there. */
export function freeFolder(project: Project, run: number, parent: string): string {
  const name = `${path.parse(project.name).name.replaceAll(".", "-")}-results-${run}`;
  return path.resolve(
    parent,
    freeName(name, (other) => existsSync(path.join(parent, other))),
  );
}

/** Writes a run's tables, figures and report to a folder that is new or empty. */
export async function exportRun(
  project: Project,
  run: number,
  folder: string,
  { hub, ...smoothing }: Partial<Smoothing> & { hub?: HubRequest },
  execution: Execution,
): Promise<Exported> {
  requireEmpty(folder);
  const { looksFrom } = descriptionOf(requireFinished(project, run, "exported"));
  const predictions = predictionsOf(project, run, hub);
  const own =
    looksFrom === undefined ? await contentsOf(project, run, smoothing, execution) : undefined;
  const sections = predictions.map(({ section }) => section);
  const sheets = Object.fromEntries(
    [own, ...predictions].flatMap((part) => Object.entries(part?.sheets ?? {})),
  );
  const figures = await Promise.all(
    [own, ...predictions]
      .flatMap((part) => part?.figures ?? [])
      .map(async (entry) => ({ ...entry, svg: await toSvg(entry) })),
  );
  const report = own
    ? writeReport(own.gathered, sections, figures)
    : writePredictionReport(getAnalysis(project, run), sections, figures);

  const files = await writeFolder(folder, async (write) => {
    write("report.html", [await report]);
    write("results.xlsx", [asWorkbook(sheets)]);
    write("run.json", [JSON.stringify(own?.gathered.fit ?? reportRun(project, run), null, 2)]);
    for (const [name, sheet] of Object.entries(sheets)) {
      write(`${name}.csv`, asCsv(sheet));
      write(`json/${name}.json`, asJson(sheet));
    }
    for (const [name, sheet] of predictions.flatMap(({ forHubs }) => Object.entries(forHubs))) {
      write(name, asCsv(sheet));
    }
    for (const { name, svg } of figures) {
      write(`figures/${name}.svg`, [svg]);
      write(`figures/${name}.png`, [await toPng(svg)]);
    }
  });
  const problems = [
    ...(own?.gathered.omissions ?? []),
    ...predictions.flatMap((one) => one.problems),
  ];
  return { folder, files, problems };
}

/** Of a run that has an estimate. */
async function contentsOf(
  project: Project,
  run: number,
  smoothing: Partial<Smoothing>,
  execution: Execution,
): Promise<{ gathered: Gathered; sheets: Record<string, Sheet>; figures: Captioned[] }> {
  const gathered = await gather(project, run, smoothing, execution);
  const sheets = await sheetsOf(project, gathered, withinProgress(execution, 0.7, 0.7));
  return {
    gathered,
    sheets,
    figures: await figuresOf(project, gathered, withinProgress(execution, 0.7, 1)),
  };
}
