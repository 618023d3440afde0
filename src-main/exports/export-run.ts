import { closeSync, existsSync, mkdirSync, openSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { freeName } from "../analysis/file-names.ts";
import { type Execution, withinProgress } from "../engine/execution.ts";
import type { Smoothing } from "../kinds/profile/settings.ts";
import { fail, messageOf, type Problem } from "../problems/problem.ts";
import type { Project } from "../project/open.ts";
import { toPng, toSvg } from "./draw.ts";
import { figuresOf } from "./figures.ts";
import { gather } from "./gather.ts";
import { writeReport } from "./report.ts";
import { asCsv, asJson, asWorkbook } from "./sheets.ts";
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
  smoothing: Partial<Smoothing>,
  execution: Execution,
): Promise<Exported> {
  const refuse = (reason: string): never =>
    fail(
      "unwritable-folder",
      `The results cannot be written here: ${reason}.`,
      { file: folder },
      "Choose another folder.",
    );
  const attemptOn = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (thrown) {
      return refuse(messageOf(thrown));
    }
  };
  if (existsSync(folder) && attemptOn(() => readdirSync(folder)).length > 0) {
    refuse("it is not empty");
  }
  const gathered = await gather(project, run, smoothing, execution);
  const sheets = await sheetsOf(project, gathered, withinProgress(execution, 0.7, 0.7));
  const figures = await Promise.all(
    (await figuresOf(project, gathered, withinProgress(execution, 0.7, 1))).map(async (entry) => ({
      ...entry,
      svg: await toSvg(entry),
    })),
  );

  const files: string[] = [];
  const write = (name: string, pieces: Iterable<string | Buffer>): void => {
    const file = path.join(folder, name);
    attemptOn(() => mkdirSync(path.dirname(file), { recursive: true }));
    const handle = attemptOn(() => openSync(file, "wx"));
    try {
      for (const piece of pieces) attemptOn(() => writeFileSync(handle, piece));
    } finally {
      closeSync(handle);
    }
    files.push(name);
  };
  write("report.html", [await writeReport(gathered, figures)]);
  write("results.xlsx", [asWorkbook(sheets)]);
  write("run.json", [JSON.stringify(gathered.fit, null, 2)]);
  for (const [name, sheet] of Object.entries(sheets)) {
    write(`${name}.csv`, asCsv(sheet));
    write(`json/${name}.json`, asJson(sheet));
  }
  for (const { name, svg } of figures) {
    write(`figures/${name}.svg`, [svg]);
    write(`figures/${name}.png`, [await toPng(svg)]);
  }
  return { folder, files, problems: gathered.omissions };
}
