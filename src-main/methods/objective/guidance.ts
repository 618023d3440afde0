/** Which filter each unit's questions get, by what the engine has counted of the two. Work is in plain particles. */

import { sum } from "../../common/moments.ts";
import { type Appraisal, TILE } from "../../engine/addon.ts";
import { TUNING } from "../tuning.ts";

/** What is known of looking ahead in one unit. */
export interface Outlook {
  appraisal?: Appraisal;
  /** The work that the unit has had, and at which it is appraised again. */
  spent: number;
  due: number;
  /** How many ratios `carryOver` has given, and their sum. */
  carried: { count: number; total: number };
}

export const UNAPPRAISED: Outlook = { spent: 0, due: 0, carried: { count: 0, total: 0 } };

export function afterQuestion(known: Outlook, work: number, ratios: number[]): Outlook {
  const { count, total } = known.carried;
  const carried = { count: count + ratios.length, total: total + sum(ratios) };
  return { ...known, spent: known.spent + work, carried };
}

/** What the variance that a guided filter's batches show is to be multiplied by. */
export function wideningOf({ carried: { count, total } }: Outlook): number {
  return Math.max((total + TUNING.guide.ratiosOfOne) / (count + TUNING.guide.ratiosOfOne), 1);
}

/** An appraisal is itself noisy, so each counts as much as all those before it. The next comes at twice the work. */
export function appraised(known: Outlook, found: Appraisal | null, planned: number): Outlook {
  const { appraisal: old = found, spent } = known;
  if (!found || !old) return { ...known, due: 2 * Math.max(spent, planned) };
  const blend = (field: keyof Appraisal): number => (old[field] + found[field]) / 2;
  return {
    ...known,
    appraisal: { ...found, plain: blend("plain"), guided: blend("guided") },
    spent: spent + found.learning,
    due: 2 * spent + found.learning / TUNING.guide.appraisalShare,
  };
}

/**
 * For each point, whether it gets a guide of its own or follows the first's; and the work of them all. Gives nothing
 * if the plain filter has less variance for its work. `distances` are from the first point, in scales.
 */
export function chooseGuides(
  { appraisal }: Outlook,
  distances: number[],
  particles: number,
): { ownGuides: boolean[]; work: number } | undefined {
  if (!appraisal) return undefined;
  const { cost, learning, guided, plain } = appraisal;
  const each = 2 * particles * cost;
  // Another point's guide adds a share to the variance, and learning adds one to the work.
  const ownGuides = distances.map(
    (distance, place) => place === 0 || (distance / TUNING.guide.reach) ** 2 > learning / each,
  );
  const work = sum(ownGuides.map((isOwn) => each + Number(isOwn) * learning));
  // The fewest particles may be more than are needed, and then less variance is no gain.
  const enough = particles > TILE ? 0 : TUNING.guide.enough * particles;
  const plainWork = 2 * particles * distances.length;
  const isBetter = Math.max(guided, enough) * work < Math.max(plain, enough) * plainWork;
  return isBetter ? { ownGuides, work } : undefined;
}
