/** Questions for the user, as promises. The shell shows whichever is pending. */

import type { Desktop, PathRequest } from "../../src-main/fronts/app/desktop.ts";

export const desktop = (window as { desktop?: Desktop }).desktop;

export interface Question {
  title: string;
  text: string;
  /** The last is the usual one. */
  choices: string[];
}

/** The answer is null if the dialog was cancelled. */
export type Pending<Asked> = Asked & { answer: (given: string | null) => void };

export const dialogs = $state<{ question?: Pending<Question>; path?: Pending<PathRequest> }>({});

type Answer = Promise<string | null>;

export function ask(question: Question): Answer {
  const given: Answer = new Promise((answer) => (dialogs.question = { ...question, answer }));
  return given.finally(() => (dialogs.question = undefined));
}

export function choosePath(request: PathRequest): Answer {
  if (desktop) return desktop.choosePath(request);
  const given: Answer = new Promise((answer) => (dialogs.path = { ...request, answer }));
  return given.finally(() => (dialogs.path = undefined));
}
