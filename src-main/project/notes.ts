/** Small results of a run's stages, as JSON under a topic and a name. */

import type { Project } from "./open.ts";

/**
 * A climb's `answer` and the best `height` so far go when the run ends. What a run was `given` by an earlier
 * one is given to its repeats too, and so are the amounts of work that its `clock` allowed. `time` has the seconds
 * that each of its tasks took.
 */
export type Topic =
  | "answer"
  | "losses"
  | "climb"
  | "height"
  | "axes"
  | "errors"
  | "contrast"
  | "given"
  | "outlook"
  | "clock"
  | "time";

export function saveNote(
  project: Project,
  run: number,
  topic: Topic,
  name: string,
  content: unknown,
): void {
  project
    .prepare("INSERT OR REPLACE INTO notes (run, topic, name, content) VALUES (?, ?, ?, ?)")
    .run(run, topic, name, JSON.stringify(content));
}

export function findNote(project: Project, run: number, topic: Topic, name: string): unknown {
  const select = project.prepare<[number, Topic, string], string>(
    "SELECT content FROM notes WHERE run = ? AND topic = ? AND name = ?",
  );
  const content = select.pluck().get(run, topic, name);
  return content === undefined ? undefined : JSON.parse(content);
}

export function listNotes(project: Project, run: number, topic: Topic): unknown[] {
  const select = project.prepare<[number, Topic], string>(
    "SELECT content FROM notes WHERE run = ? AND topic = ? ORDER BY name",
  );
  return select
    .pluck()
    .all(run, topic)
    .map((content): unknown => JSON.parse(content));
}

export function freeNotes(project: Project, run: number): void {
  project.prepare("DELETE FROM notes WHERE run = ? AND topic IN ('answer', 'height')").run(run);
}

export function copyNotes(project: Project, from: number, to: number, topic: Topic): void {
  const copy = `INSERT OR REPLACE INTO notes (run, topic, name, content)
    SELECT ?, topic, name, content FROM notes WHERE run = ? AND topic = ?`;
  project.prepare(copy).run(to, from, topic);
}
