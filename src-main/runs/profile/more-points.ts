/** More points for a finished profile or slice. */

import { holdOf } from "../../methods/parameters/hold.ts";
import { copyEstimates } from "../../project/estimates.ts";
import { copyNotes } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { copyIterations, insertStart, listStarts } from "../../project/results.ts";
import { requireFinished } from "../../project/runs.ts";
import type { Plan } from "../kind.ts";
import { planRepeat } from "../stored.ts";
import { spreadValues } from "./design.ts";
import { checkRange, type Reach, repeat } from "./plans.ts";
import { reportProfile } from "./report.ts";
import { designOf, type ProfileSettings } from "./settings.ts";

/**
 * A run with a profile's points, which are not searched again, and more. Past its ends, they go on at
 * its spacing. Within them, each goes in the middle of the widest gap.
 */
export function planMorePoints(project: Project, run: number, { from, to, points }: Reach): Plan {
  const stored = requireFinished(project, run, "given more points");
  const [{ search }, profile] = [stored.settings, designOf(stored)];
  const plan = planRepeat(project, run);
  const hold = holdOf(plan.analysis, profile);
  const { climbs } = profile;
  const held = climbs
    ? reportProfile(project, run).report.points.map(({ value }) => value)
    : profile.values.slice(profile.scouts);
  const old = [...new Set(held)].sort((a, b) => a - b);
  const [first, last] = [old[0], old[old.length - 1]];
  const [low, high] = checkRange(hold, from ?? first, to ?? last);
  const beyond = (end: number, goal: number): number[] => {
    const count = Math.min(
      Math.ceil((Math.abs(goal - end) * (old.length - 1)) / (last - first) - 1e-9),
      old.length,
    );
    return count > 0 ? spreadValues(hold, profile.scale, [end, goal], count + 1).slice(1) : [];
  };
  const added = [
    ...(low < first ? beyond(first, low) : []),
    ...(high > last ? beyond(last, high) : []),
  ];
  for (let left = points ?? (added.length > 0 ? 0 : old.length - 1); left > 0; left--) {
    const inner = [...old, ...added].filter((value) => value > low && value < high);
    const all = [low, ...inner, high].sort((a, b) => a - b);
    const gaps = all.slice(1).map((value, index) => value - all[index]);
    const widest = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)));
    added.push(all[widest] + gaps[widest] / 2);
  }
  const values = [...profile.values, ...repeat(added, profile.searches)];
  const settings: ProfileSettings = {
    ...stored.settings,
    limit: undefined,
    ...(climbs
      ? { profile: { ...profile, climbs: { ...climbs, added: [...climbs.added, added] } } }
      : { search: { ...search, starts: values.length }, profile: { ...profile, values } }),
    extends: { run, after: [] },
  };
  return {
    ...plan,
    analysis: { ...plan.analysis, settings },
    pointOf: () => Float64Array.from(profile.fit.point),
    inherit(heir) {
      copyNotes(project, run, heir, "given");
      for (const { start, point } of listStarts(project, run)) {
        insertStart(project, heir, start, point);
      }
      copyNotes(project, run, heir, "climb");
      copyIterations(project, run, heir, search.iterations);
      copyEstimates(project, run, heir);
    },
  };
}
