/** Messages about an action that has no place of its own on the screen. */

import { type Problem, problemsIn } from "../../src-main/common/problem.ts";

const MENTION_MILLISECONDS = 12_000;

export const notice = $state<{ problems: Problem[]; news?: string }>({ problems: [] });

export function clearNotice(): void {
  notice.problems = [];
  notice.news = undefined;
}

/** Does what the user asked for, and shows whatever went wrong. */
export function act(action: () => Promise<unknown>): void {
  clearNotice();
  action().catch((thrown: unknown) => (notice.problems = problemsIn(thrown)));
}

/** News that the History keeps too, so it need not stay in the way. */
export function mention(news: string): void {
  notice.news = news;
  setTimeout(() => {
    if (notice.news === news) notice.news = undefined;
  }, MENTION_MILLISECONDS);
}
