/** Units that are totals or subtotals of others. */

import { sum } from "../../../common/moments.ts";
import type { Unit } from "../panel.ts";

/** A national figure is revised apart from its parts, so it may differ from their sum by this share. */
const NEARLY = 0.02;

/** A few small counts can add up by chance. */
const TELLING = { times: 2, subtotal: 20 };

const TOTAL = /^((grand |sub-? ?)?total|sum)s?$|^(sub-? ?)?total\b|\b(sub-?)?total\)?$/i;

/** `units` are in the order of the file, where a subtotal stands just above or below its parts. */
export function findSums(units: Unit[], columns: number[]): Unit[] {
  const found = new Set(units.filter(({ name }) => TOTAL.test(name)));
  for (const column of columns) {
    const rest = (): Unit[] => units.filter((unit) => !found.has(unit));
    for (const order of [rest(), rest().reverse()]) {
      for (const unit of subtotalsAbove(
        order.filter((own) => !found.has(own)),
        column,
      )) {
        found.add(unit);
      }
    }
    const whole = totalOfAll(rest(), column);
    if (whole) found.add(whole);
  }
  return units.filter((unit) => found.has(unit));
}

function totalsOf(units: Unit[], column: number): number[] {
  return units.map(({ observations }) => sum(observations[column].map((value) => value ?? 0)));
}

/** Summed over the times, how far a unit is from the sum of its `parts`. */
function distance(unit: Unit, parts: Unit[], column: number): number {
  const excess = new Map<number, number>();
  for (const own of [unit, ...parts]) {
    own.times.forEach((time, n) => {
      excess.set(
        time,
        (excess.get(time) ?? 0) + (own === unit ? 1 : -1) * (own.observations[column][n] ?? 0),
      );
    });
  }
  return excess.size < TELLING.times ? Infinity : sum([...excess.values()].map(Math.abs));
}

function totalOfAll(units: Unit[], column: number): Unit | undefined {
  const totals = totalsOf(units, column);
  const all = sum(totals);
  const candidate = totals.findIndex((total) => Math.abs(2 * total - all) <= NEARLY * total);
  if (candidate < 0 || totals.filter(Boolean).length < 3) return undefined;
  const unit = units[candidate];
  const varies = new Set(unit.observations[column]).size > 1;
  const allowed = varies ? NEARLY * totals[candidate] : 0;
  return distance(unit, units.toSpliced(candidate, 1), column) <= allowed ? unit : undefined;
}

function subtotalsAbove(units: Unit[], column: number): Unit[] {
  const totals = totalsOf(units, column);
  const running = [0];
  for (const total of totals) running.push(running[running.length - 1] + total);
  const places = new Map(running.map((total, place) => [total, place]));
  const groups = units.flatMap((unit, u) => {
    const end = places.get(running[u + 1] + totals[u]) ?? 0;
    if (totals[u] <= 0 || end <= u + 1 || new Set(unit.observations[column]).size < 2) return [];
    const parts = totals.slice(u + 1, end).filter(Boolean).length;
    return distance(unit, units.slice(u + 1, end), column) === 0 ? [{ unit, u, end, parts }] : [];
  });
  const clear = groups.filter(({ u, parts }) => parts > 1 && totals[u] >= TELLING.subtotal);
  if (clear.length < 2) return clear.map(({ unit }) => unit);
  // Among subtotals, one may be small or have a single part. Two like parts of another are not that.
  const parts = new Set(clear.flatMap(({ u, end }) => units.slice(u + 1, end)));
  return groups
    .filter((group) => clear.includes(group) || !parts.has(group.unit))
    .map(({ unit }) => unit);
}
