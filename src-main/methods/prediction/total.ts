/** The units' paths of one series under one scenario, added up as they come. */

import type { Grid } from "./grid.ts";
import type { Drawn } from "./periods.ts";
import { addTo } from "./summary.ts";
import type { Course } from "./tally.ts";

export class Total {
  private readonly periods = new Map<number, Drawn & { units: number }>();
  private units = 0;
  /** Before this horizon, some unit's part is not known. */
  private first = -Infinity;

  /** `orderAt` gives the order in which a period's paths join those of the other units. */
  add(
    periods: Map<number, Drawn | null>,
    first: number,
    orderAt: (horizon: number) => Uint32Array | undefined,
  ): void {
    this.units += 1;
    this.first = Math.max(this.first, first);
    for (const [horizon, own] of periods) {
      if (!own) {
        this.first = Math.max(this.first, horizon + 1);
        continue;
      }
      const [known, order] = [this.periods.get(horizon), orderAt(horizon)];
      const added = (total: Float64Array | undefined, part: Float64Array): Float64Array =>
        addTo(
          total ?? new Float64Array(part.length),
          order ? part.map((_, path) => part[order[path]]) : part,
        );
      this.periods.set(horizon, {
        values: added(known?.values, own.values),
        difference: own.difference ? added(known?.difference, own.difference) : known?.difference,
        units: (known?.units ?? 0) + 1,
      });
    }
  }

  /** Reports add up from the units that make any in a period. A state needs them all. */
  courseOn({ timeAt }: Grid, addsOverTime: boolean): Course {
    return [...this.periods]
      .filter(
        ([horizon, { units }]) => horizon >= this.first && (addsOverTime || units === this.units),
      )
      .sort(([a], [b]) => a - b)
      .map(([horizon, drawn]) => ({ ...drawn, horizon, time: timeAt(horizon) }));
  }
}
