/** The answers of a climb's filters, kept so that it can begin again where it was cut short. */

import type { Remember } from "../../methods/climb/surface.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { addSearchSeconds } from "../../project/runs.ts";

/** Waiting for the disk after every job would leave many cores idle for much of a climb. */
const STORE_MILLISECONDS = 1000;

interface Answer {
  run: number;
  /** As JSON text, since whoever asked may alter the value. */
  text: string;
  searchSeconds: number;
}

const unstored = new WeakMap<Project, { since: number; answers: Map<string, Answer> }>();

/** Its time counts as the search's if it `isSearch`. */
export function rememberIn(project: Project, run: number, isSearch: boolean): Remember {
  return async <Value>(key: string, compute: () => Promise<Value>) => {
    const waiting = unstored.get(project)?.answers.get(key);
    const known: unknown = waiting
      ? JSON.parse(waiting.text)
      : findNote(project, run, "answer", key);
    if (known !== undefined) return known as Value;
    const began = performance.now();
    const isDue = began - (unstored.get(project)?.since ?? began) > STORE_MILLISECONDS;
    // The earlier answers are stored while the engine works on this one.
    const [computed, stored] = await Promise.allSettled([
      compute(),
      Promise.try(() => isDue && storeAnswers(project)),
    ]);
    if (stored.status === "rejected") throw stored.reason;
    if (computed.status === "rejected") throw computed.reason;
    const searchSeconds = isSearch ? (performance.now() - began) / 1000 : 0;
    const kept = unstored.get(project) ?? { since: began, answers: new Map<string, Answer>() };
    kept.answers.set(key, { run, text: JSON.stringify(computed.value), searchSeconds });
    unstored.set(project, kept);
    return computed.value;
  };
}

export function storeAnswers(project: Project): void {
  const answers = unstored.get(project)?.answers;
  if (!answers) return;
  unstored.delete(project);
  const store = project.transaction(() => {
    for (const [key, { run, text, searchSeconds }] of answers) {
      saveNote(project, run, "answer", key, JSON.parse(text));
      if (searchSeconds > 0) addSearchSeconds(project, run, searchSeconds);
    }
  });
  store.immediate();
}
