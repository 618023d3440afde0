/** What Panelfit 0.2.0 stores differently, a step to each change. */

import type { Database } from "better-sqlite3";
import { changeDraft, changeSettings } from "./stored-json.ts";

export function toFormat5(project: Database): void {
  markAutomaticEvaluations(project);
}

interface Evaluated {
  evaluate: { particles?: unknown; replicates?: unknown };
}

/** Until now, 2,000 particles and 10 replicates stood for sizes that were not given. */
function markAutomaticEvaluations(project: Database): void {
  const isAutomatic = ({ evaluate }: Evaluated): boolean =>
    evaluate.particles === 2000 && evaluate.replicates === 10;
  const marked = (asked: Evaluated): object =>
    isAutomatic(asked) ? { ...asked, evaluate: { ...asked.evaluate, automatic: true } } : asked;

  changeDraft(project, (draft: Evaluated) => {
    const { particles, replicates, ...unsized } = draft.evaluate;
    return isAutomatic(draft) ? { ...draft, evaluate: unsized } : draft;
  });
  changeSettings(project, (settings: Evaluated & { asked?: Evaluated }) =>
    settings.asked ? { ...settings, asked: marked(settings.asked) } : marked(settings),
  );
}
