import path from "node:path";
import { vi } from "vitest";
import { withProject } from "../../src-main/project/open.ts";
import { folderWith } from "./files.ts";

export const until = (condition) => vi.waitUntil(condition, { timeout: 500_000 });

/** Every number that a run has stored, to the bit, but for the seconds that it took. */
export function numbersOf(file, run = 1) {
  const tables = {
    starts: "start",
    traces: "start, iteration",
    estimates: "purpose, start, iteration, kind",
    restarts: "start, iteration",
    notes: "topic, name",
  };
  const plain = (row) =>
    Object.values({ ...row, run: 0 })
      .map((value) => (Buffer.isBuffer(value) ? value.toString("base64") : value))
      .join();
  return withProject(file, "read", (project) =>
    Object.entries(tables).map(([table, order]) =>
      project
        .prepare(
          `SELECT * FROM ${table} WHERE run = ? ${table === "notes" ? "AND topic != 'time'" : ""} ORDER BY ${order}`,
        )
        .all(run)
        .map(plain),
    ),
  );
}

/** In a new project, which is gone when the test ends. */
export function inNewProject(use) {
  return withProject(path.join(folderWith(), "p.panelfit"), "create", use);
}

export function valueIn(file, query) {
  return withProject(file, "read", (project) => project.prepare(query).pluck().get());
}

/** Uniform numbers from 0 to 1, by Park and Miller's generator. */
export function seeded(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}
