/** What a run keeps so that it can begin again where it was cut short: its filters' answers, and its clock's. */

import type { Remember } from "../../methods/objective/likelihood.ts";
import { findNote, saveNote, type Topic } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { VERSION } from "../../project/version.ts";
import type { Context } from "./stage.ts";

/** Waiting for the disk after every job would leave many cores idle for much of a climb. */
const STORE_MILLISECONDS = 1000;

/** Each is JSON text, since whoever asked may alter the value. */
const unstored = new WeakMap<Project, { since: number; notes: Map<string, string> }>();

export function recall({ project, run }: Context, topic: Topic, name: string): unknown {
  const waiting = unstored.get(project)?.notes.get(JSON.stringify([run, topic, name]));
  return waiting === undefined ? findNote(project, run, topic, name) : JSON.parse(waiting);
}

export function keep({ project, run }: Context, topic: Topic, name: string, value: unknown): void {
  const kept = unstored.get(project) ?? {
    since: performance.now(),
    notes: new Map<string, string>(),
  };
  kept.notes.set(JSON.stringify([run, topic, name]), JSON.stringify(value));
  unstored.set(project, kept);
}

export function storeAnswers(project: Project): void {
  const notes = unstored.get(project)?.notes;
  if (!notes) return;
  unstored.delete(project);
  const store = project.transaction(() => {
    for (const [key, text] of notes) {
      const [run, topic, name] = JSON.parse(key) as [number, Topic, string];
      saveNote(project, run, topic, name, JSON.parse(text));
    }
  });
  store.immediate();
}

/** Writes all or nothing, after the answers that it may rest on. */
export function commit(project: Project, write: () => void): void {
  storeAnswers(project);
  project.transaction(write).immediate();
}

/** Another version or instruction set would have answered otherwise, so its answers are never given. */
export function answerKey({ execution }: Context, request: string): string {
  return [VERSION, execution.instructionSet, request].join(" ");
}

export function rememberIn(context: Context): Remember {
  return async <Value>(request: string, compute: () => Promise<Value>) => {
    const key = answerKey(context, request);
    const known = recall(context, "answer", key);
    if (known !== undefined) return known as Value;
    const since = unstored.get(context.project)?.since ?? Infinity;
    // The earlier answers are stored while the engine works on this one.
    const [computed, stored] = await Promise.allSettled([
      compute(),
      Promise.try(
        () => performance.now() - since > STORE_MILLISECONDS && storeAnswers(context.project),
      ),
    ]);
    if (stored.status === "rejected") throw stored.reason;
    if (computed.status === "rejected") throw computed.reason;
    keep(context, "answer", key, computed.value);
    return computed.value;
  };
}
