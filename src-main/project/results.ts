/** What a fit stores: its starts and their traces. */

import type { Problem } from "../common/problem.ts";
import type { Trace } from "../engine/addon.ts";
import { fromBlob, toBlob } from "./blobs.ts";
import type { Project } from "./open.ts";
import { parseFailure } from "./runs.ts";

export interface StoredStart {
  start: number;
  point: Float64Array;
  failure: Problem | null;
}

/** In a search from before format 5, a hopeless start began again after `iteration`, from where the leader was. */
export interface Restart {
  start: number;
  iteration: number;
  leader: number;
}

interface TraceRow {
  start: number;
  iteration: number;
  unit_logliks: Buffer;
  means: Buffer;
  averages: Buffer;
}

/** A run that adds starts as it goes adds them a second time when it is resumed. */
export function insertStart(
  project: Project,
  run: number,
  start: number,
  point: Float64Array,
): void {
  project
    .prepare("INSERT OR IGNORE INTO starts (run, start, point) VALUES (?, ?, ?)")
    .run(run, start, toBlob(point));
}

export function failStart(project: Project, run: number, start: number, failure: Problem): void {
  project
    .prepare("UPDATE starts SET failure = ? WHERE run = ? AND start = ?")
    .run(JSON.stringify(failure), run, start);
}

export function listStarts(project: Project, run: number): StoredStart[] {
  return project
    .prepare<[number], { start: number; point: Buffer; failure: string | null }>(
      "SELECT start, point, failure FROM starts WHERE run = ? ORDER BY start",
    )
    .all(run)
    .map(({ start, point, failure }) => ({
      start,
      point: fromBlob(point),
      failure: parseFailure(failure),
    }));
}

/** Iterations since a checkpoint come a second time after a crash, and are the same. */
export function insertTraces(project: Project, run: number, traces: Trace[]): void {
  const insert = project.prepare(
    "INSERT OR IGNORE INTO traces (run, start, iteration, unit_logliks, means, averages) VALUES (?, ?, ?, ?, ?, ?)",
  );
  const insertAll = project.transaction(() => {
    for (const { start, iteration, unitLogliks, means, averages } of traces) {
      insert.run(run, start, iteration, toBlob(unitLogliks), toBlob(means), toBlob(averages));
    }
  });
  insertAll.immediate();
}

/** A start's traces, from iteration `from` to iteration `to`. */
export function listTraces(
  project: Project,
  run: number,
  start: number,
  from = 1,
  to = Infinity,
): Trace[] {
  const select = project.prepare<number[], TraceRow>(`
    SELECT start, iteration, unit_logliks, means, averages FROM traces
    WHERE run = ? AND start = ? AND iteration BETWEEN ? AND ? ORDER BY iteration`);
  return select.all(run, start, from, to).map(parseTrace);
}

/**
 * Up to `limit` of a run's traces as far as iteration `last`, in the order that they were stored, after the one at `cursor`.
 * It reads them one at a time, since they may not all fit in memory.
 */
export function* tracesAfter(
  project: Project,
  run: number,
  last: number,
  cursor: number,
  limit: number,
): Generator<Trace & { cursor: number }> {
  // The plus keeps SQLite on the order of rows, where the index would make it sort the blobs.
  const select = project.prepare<number[], TraceRow & { cursor: number }>(`
    SELECT rowid AS cursor, start, iteration, unit_logliks, means, averages FROM traces
    WHERE +run = ? AND iteration <= ? AND rowid > ? ORDER BY rowid LIMIT ?`);
  for (const row of select.iterate(run, last, cursor, limit)) {
    yield { ...parseTrace(row), cursor: row.cursor };
  }
}

function parseTrace({ start, iteration, unit_logliks, means, averages }: TraceRow): Trace {
  return {
    start,
    iteration,
    unitLogliks: fromBlob(unit_logliks),
    means: fromBlob(means),
    averages: fromBlob(averages),
  };
}

export function hasTrace(project: Project, run: number, start: number, iteration: number): boolean {
  const select = project.prepare(
    "SELECT 1 FROM traces WHERE run = ? AND start = ? AND iteration = ?",
  );
  return select.get(run, start, iteration) !== undefined;
}

export function listRestarts(project: Project, run: number): Restart[] {
  return project
    .prepare<[number], Restart>(
      "SELECT start, iteration, leader FROM restarts WHERE run = ? ORDER BY start, iteration",
    )
    .all(run);
}

/** Gives run `to` what the starts of run `from` did as far as iteration `last`. */
export function copyIterations(project: Project, from: number, to: number, last: number): void {
  const statements = [
    `INSERT INTO traces (run, start, iteration, unit_logliks, means, averages)
      SELECT @to, start, iteration, unit_logliks, means, averages FROM traces
      WHERE run = @from AND iteration <= @last`,
    `INSERT INTO restarts (run, start, iteration, leader)
      SELECT @to, start, iteration, leader FROM restarts WHERE run = @from AND iteration < @last`,
    `INSERT INTO notes (run, topic, name, content)
      SELECT @to, topic, name, content FROM notes
      WHERE run = @from AND topic = 'losses' AND content ->> 'iteration' <= @last`,
    `UPDATE starts SET failure = old.failure FROM starts AS old
      WHERE starts.run = @to AND old.run = @from AND old.start = starts.start
        AND old.start NOT IN (SELECT start FROM traces WHERE run = @from AND iteration = @last)`,
  ];
  for (const statement of statements) project.prepare(statement).run({ from, to, last });
}
