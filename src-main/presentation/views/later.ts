/** What has been observed since a forecast was made, to draw over it. */

import type { Draft } from "../../input/analysis/draft.ts";
import { needsOf } from "../../input/analysis/read-panel.ts";
import type { Panel, Unit } from "../../input/data/panel.ts";
import { dateOf } from "../../input/data/time.ts";
import { attempt } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";
import { draftPanel } from "../../workspace/resolve.ts";

/** The run's units as the draft has them with no last time, if they begin with the run's own observations. */
export function laterPanel(project: Project, run: number, draft: Draft): Panel | undefined {
  const { model, panel } = getAnalysis(project, run);
  const whole = { ...draft, data: { ...draft.data, to: undefined } };
  const now = attempt([], () => draftPanel(project, whole, needsOf(model, [])).panel);
  if (!now) return undefined;
  const byName = new Map(now.units.map((unit) => [unit.name, unit]));
  const openingOf = ({ times, observations }: Unit, { calendar }: Panel, length: number): string =>
    JSON.stringify([
      times.slice(0, length),
      dateOf(times[0], calendar),
      // The latest counts are often revised.
      observations.map((column) => column.slice(0, Math.ceil(length / 2))),
    ]);
  const units = panel.units.flatMap((unit) => {
    const [other, { length }] = [byName.get(unit.name), unit.times];
    return other && openingOf(other, now, length) === openingOf(unit, panel, length) ? [other] : [];
  });
  return units.length === panel.units.length ? { ...now, units } : undefined;
}
