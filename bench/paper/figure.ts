/** Writes a study's figure and table. */

import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "csv-stringify/sync";
import { toSvg } from "../../src-main/presentation/exports/draw.ts";
import type { Figure } from "../../src-main/presentation/figures/description.ts";
import { LIGHT } from "../../src-main/presentation/figures/style.ts";
import { type Column, formatTable } from "../../src-main/runs/report/text.ts";

const ROOT = path.join(import.meta.dirname, "../..");

/** To `docs/figures/NAME.svg`. Colours go by the order of `series`, and then of first use. */
export async function writeFigure(
  name: string,
  figure: Figure & { series?: string[] },
): Promise<void> {
  const layers = figure.plots.flatMap((plot) => plot.layers);
  const names = [...new Set([...(figure.series ?? []), ...layers.map(({ series }) => series)])];
  if (names.length > LIGHT.series.length) throw new Error("There are more series than colours.");
  for (const layer of layers) layer.color = names.indexOf(layer.series);
  write(`docs/figures/${name}.svg`, `${await toSvg(figure)}\n`);
}

/** Prints a table, and writes the same cells to `bench/results/NAME.csv`. */
export function writeTable<Row>(name: string, rows: Row[], columns: Column<Row>[]): void {
  console.log(formatTable(rows, columns));
  const headings = columns.map(({ heading }) => heading);
  const cells = rows.map((row) => columns.map(({ cell }) => cell(row)));
  write(`bench/results/${name}.csv`, stringify([headings, ...cells]));
}

function write(relativePath: string, text: string): void {
  const file = path.join(ROOT, relativePath);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}
