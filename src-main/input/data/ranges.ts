/** Values that are known only to lie in a range, such as `<5`, `≥100` or `1-4`. */

import { formatNumber } from "../../common/wording.ts";

/** Both ends belong to it. An end that it lacks is null. */
export interface Bounds {
  low: number | null;
  high: number | null;
}

/** It holds for as long as its unit has a value in that column at that time. That value is one within the range. */
export interface Censored extends Bounds {
  column: number;
  time: number;
  /** How many measurements at that time come before it. */
  repeat?: number;
}

const BEYOND = /^([<>]=?|[≤≥]) ?([\d.,'’\s]+)$/;
const BETWEEN = /^([\d.,]+) ?(?:[-–]|to) ?([\d.,]+)$/;

export function mayBeRange(text: string): boolean {
  return BEYOND.test(text) || BETWEEN.test(text);
}

/** `least` is given for counts: the lowest that a suppressed one can be. */
export function parseRange(
  text: string,
  numberOf: (text: string) => number,
  least?: number,
): Bounds | undefined {
  const [beyond, between] = [BEYOND.exec(text), BETWEEN.exec(text)];
  let bounds: Bounds | undefined;
  if (between) bounds = { low: numberOf(between[1]), high: numberOf(between[2]) };
  else if (beyond) {
    const [limit, isStrict] = [
      numberOf(beyond[2]),
      least !== undefined && /^[<>]$/.test(beyond[1]),
    ];
    const [below, above] =
      least === undefined ? [limit, limit] : [Math.floor(limit), Math.ceil(limit)];
    const high = isStrict ? above - 1 : below;
    bounds = /^[<≤]/.test(beyond[1])
      ? { low: least === undefined ? null : Math.min(least, Math.max(high, 0)), high }
      : { low: isStrict ? below + 1 : above, high: null };
  }
  return (bounds?.low ?? -Infinity) <= (bounds?.high ?? Infinity) ? bounds : undefined;
}

/** What charts, a filter's guide and the baselines' memory take in its place. */
export function valueWithin({ low, high }: Bounds, isCount: boolean): number {
  if (high === null) return Number(low);
  const middle = ((low ?? Math.min(high, 0)) + high) / 2;
  return isCount ? Math.round(middle) : middle;
}

/** As a table's cell. */
export function formatBounds({ low, high }: Bounds): string {
  const [from, to] = [low, high].map((end) => formatNumber(end ?? 0, 12));
  return low === null ? `<=${to}` : high === null ? `>=${from}` : `${from}-${to}`;
}
