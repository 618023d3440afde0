/** The result of a forecast, hidden states or a backtest. Each unit's rows are a packed note of their own. */

import { gunzipSync, gzipSync } from "node:zlib";
import { fail } from "../../common/problem.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";

/** A result is whole in memory while it is made or exported. */
const MOST_ROWS = 3e6;

/** Null is the panel's total. */
type UnitName = string | null;

type Fields = Record<string, unknown>;

interface Row {
  unit: UnitName;
  name: string;
}

/** A result that was stored whole has no `parts`. */
interface Stored extends Fields {
  /** The units, in the order of their notes, and the series that each has rows of. */
  parts?: [UnitName, number[]][];
  series?: string[];
}

/** Before a run is queued. */
export function requireRows(rows: number, whatToLower: string): void {
  if (rows <= MOST_ROWS) return;
  const [asked, most] = [rows, MOST_ROWS].map((count) => count.toLocaleString("en"));
  const message = `The result would have ${asked} rows, and may have up to ${most}.`;
  fail("too-large", message, {}, `Use fewer ${whatToLower}.`);
}

function areRows(value: unknown): value is Row[] {
  return Array.isArray(value) && value.length > 0 && "unit" in value[0] && "name" in value[0];
}

export function saveResult(project: Project, run: number, result: object): void {
  const whole: Stored = { ...result };
  const parts = new Map<UnitName, Record<string, Row[]>>();
  for (const [key, rows] of Object.entries(result)) {
    if (!areRows(rows)) continue;
    whole[key] = [];
    for (const [unit, own] of Map.groupBy(rows, (row) => row.unit)) {
      parts.set(unit, { ...parts.get(unit), [key]: own });
    }
  }
  const series = new Map<string, number>();
  const placeOf = (name: string): number =>
    series.get(name) ?? series.set(name, series.size).size - 1;
  whole.parts = Array.from(parts, ([unit, part]) => [
    unit,
    [...new Set(Object.values(part).flatMap((rows) => rows.map(({ name }) => placeOf(name))))],
  ]);
  project.transaction(() => {
    for (const [place, part] of [...parts.values()].entries()) {
      const packed = gzipSync(JSON.stringify(part), { level: 3 }).toString("base64");
      saveNote(project, run, "outlook", `part ${place}`, packed);
    }
    saveNote(project, run, "outlook", "result", { ...whole, series: [...series.keys()] });
  })();
}

/** With the rows of these units, or of all. Undefined until it has finished. */
export function findResult(project: Project, run: number, units?: UnitName[]): unknown {
  const stored = findNote(project, run, "outlook", "result") as Stored | undefined;
  if (!stored) return undefined;
  const { parts = [], series, ...result } = stored;
  for (const [place, [unit]] of parts.entries()) {
    if (units?.includes(unit) === false) continue;
    const packed = Buffer.from(
      findNote(project, run, "outlook", `part ${place}`) as string,
      "base64",
    );
    for (const [key, rows] of Object.entries(
      JSON.parse(gunzipSync(packed).toString()) as Record<string, Row[]>,
    )) {
      for (const row of rows) (result[key] as Row[]).push(row);
    }
  }
  return result;
}

/** For each series, the units that have rows of it. */
export function listSeries(project: Project, run: number): Map<string, UnitName[]> {
  const stored = (findNote(project, run, "outlook", "result") ?? {}) as Stored;
  const { parts, series = [] } = stored;
  const rows =
    parts?.flatMap(([unit, places]) => places.map((place) => ({ unit, name: series[place] }))) ??
    Object.values(stored).filter(areRows).flat();
  return new Map(
    Array.from(
      Map.groupBy(rows, ({ name }) => name),
      ([name, own]) => [name, [...new Set(own.map(({ unit }) => unit))]],
    ),
  );
}
