/**
 * A table is read in passes, and none imports a later one.
 *
 *   split      bytes → Cells
 *   frame      Cells → Table, without its titles and notes
 *   long       Table → LongRows, with a unit and a time each. `inLongForm` first stacks a wide one, and chooses its rows.
 *   prepare    LongRows → LongRows
 *   to-panel   LongRows → Panel
 *
 * Callers hold the Table after `readTable` and `inLongForm`, to show it or to see its columns.
 */

import type { Place } from "../../common/problem.ts";
import { frameTable } from "./frame.ts";
import { checkLimit } from "./limits.ts";
import { splitMembers } from "./long/members.ts";
import type { TimedRows } from "./long/rows.ts";
import {
  covariateRows,
  type CovariateTable,
  type ObservationOptions,
  observedRows,
  type WantedCovariate,
} from "./long/wanted.ts";
import { prepareCovariates } from "./prepare/covariates.ts";
import { fillGaps, fillGapsEarly } from "./prepare/gaps.ts";
import { addIntoPeriods, countRows } from "./prepare/periods.ts";
import { chooseTimes, sortTimes } from "./prepare/times.ts";
import { addParts, settleCorrections, takeIncrements } from "./prepare/totals.ts";
import { chooseUnits, sortUnits } from "./prepare/units.ts";
import { keepLatest } from "./prepare/versions.ts";
import type { Reading } from "./reading.ts";
import { splitFile } from "./split/split.ts";
import type { Table } from "./table.ts";
import { readBytes } from "./text.ts";
import { joinCovariates } from "./to-panel/covariates.ts";
import { type Observations, toObservations } from "./to-panel/observations.ts";

type Step = (rows: TimedRows, options: ObservationOptions) => TimedRows;

/** A line list is counted before units are chosen, since its span is that of them all. */
const PREPARATION: Step[] = [
  sortUnits,
  splitMembers,
  keepLatest,
  countRows,
  chooseUnits,
  takeIncrements,
  addParts,
  sortTimes,
  fillGapsEarly,
  addIntoPeriods,
  settleCorrections,
  chooseTimes,
  fillGaps,
];

export function readTable(
  file: string,
  reading: Reading = {},
  bytes: Uint8Array = readBytes(file),
): Table {
  checkLimit("tableBytes", bytes.length, { file });
  return frameTable(splitFile(file, bytes, reading), reading);
}

export { inLongForm } from "./long/shape.ts";

export function readObservations(table: Table, options: ObservationOptions): Observations {
  const [found, located] = observedRows(table, options);
  const rows = PREPARATION.reduce((long, step) => step(long, options), found);
  return toObservations(rows, located, options);
}

export function addCovariates(
  observations: Observations,
  wanted: WantedCovariate[],
  tables: CovariateTable[],
  place: Place,
): Observations {
  const rows = tables.map((table) =>
    prepareCovariates(
      splitMembers(covariateRows(table, wanted, observations.keys.unit)),
      observations.isOwnTable(table.table),
    ),
  );
  const { panel, withCopies, ...rest } = joinCovariates(observations, wanted, rows, place);
  return { ...rest, panel: { ...panel, units: withCopies?.(panel.units) ?? panel.units } };
}
