/** What Panelfit 0.2.0 stores differently, a step to each change. */

import type { Database } from "better-sqlite3";
import { placeGridValues } from "./pilot-points.ts";
import { changeDraft, changeSettings } from "./stored-json.ts";

export function toFormat5(project: Database): void {
  markAutomaticEvaluations(project);
  placeGridValues(project);
  // Only the search was timed. A profile of a derived value kept only the parameters that it had solved for.
  project.exec(`
    INSERT INTO notes (run, topic, name, content)
      SELECT id, 'time', 'search', json_object('seconds', search_seconds, 'isSearch', json('true'))
      FROM runs WHERE search_seconds IS NOT NULL;
    ALTER TABLE runs DROP COLUMN search_seconds;
    ALTER TABLE estimates ADD COLUMN log_prior REAL;

    UPDATE runs SET settings = json_set(runs.settings, '$.asked.parameters', fit.settings -> 'parameters')
      FROM runs AS fit
      WHERE fit.id = runs.settings ->> '$.profile.fit.run' AND runs.settings -> 'parameters' LIKE '%solved_from(%'`);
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
