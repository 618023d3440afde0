/**
 * The units' values to simulate from. Their estimates will not do, since noise scatters them too widely and puts
 * some at a boundary. So they are drawn together, and then shifted and stretched until simulated estimates lie as
 * the real ones do.
 */

import { Matrix } from "ml-matrix";
import { mean, sum, within } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";
import { vagueWidths } from "../errors/information.ts";
import { dampingOf, type Frame, withInformation } from "../objective/frame.ts";
import { tabulate } from "../objective/matrices.ts";
import type { Objective } from "../objective/objective.ts";
import { placeIn } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";

/** A normal distribution's standard deviation, over its median distance from the middle. */
const PER_MEDIAN_DISTANCE = 1.4826;

export interface Scatter {
  /** The fit's shared axes, which all units follow alike, and own axes that no boundary has stretched. */
  frame: Frame;
  /** The same, with one own axis along each specific parameter. */
  plain: Frame;
  /** For each specific parameter, the mean and the variance that the units are first given, in its width. */
  first: number[];
  /** The fit's point, with the units' values at such `moments`. */
  pointAt: (moments: number[]) => Float64Array;
  /**
   * A row for each unit of a point, which may have copies of them. For each specific parameter, it has the unit's offset
   * from the middle and the square of that, less their means in the real estimates.
   */
  gapsAt: (point: Float64Array) => Matrix;
}

/** Of one specific parameter's estimates. */
interface Cloud {
  /** Among a unit's own numbers. */
  row: number;
  centre: number;
  width: number;
  /** Each unit's standard error, or 0 if it has no estimate. */
  errors: number[];
  /** Such an estimate may lie any distance off, and shows only on which side the unit is. */
  isVague: boolean[];
}

function lengthsOf(axes: Matrix): number[] {
  return axes.to2DArray().map((row) => Math.hypot(...row));
}

export function scatterOf(
  { layout, observations }: Objective,
  point: Float64Array,
  fitted: Frame,
): Scatter {
  const [units, p] = [[...layout.units.keys()], layout.shared.length];
  const valueOf = (at: Float64Array, row: number, u: number): number =>
    at[placeIn(layout, p + row, u)];
  const lengths = fitted.units.map(({ axes }) => lengthsOf(axes));
  const vague = vagueWidths(layout, point);
  const clouds = layout.specific.map((_, row): Cloud => {
    const errors = units.map((u) => (observations[u] > 0 ? lengths[u][row] : 0));
    const isVague = units.map((u) => errors[u] > valueOf(vague, row, u) / 2);
    const known = units.filter((u) => errors[u] > 0 && !isVague[u]);
    const middleOf = (of: (u: number) => number): number => median(known.map(of)) ?? Infinity;
    const centre = middleOf((u) => valueOf(point, row, u));
    const apart = middleOf((u) => Math.abs(valueOf(point, row, u) - centre));
    const noise = middleOf((u) => errors[u]);
    return { row, centre, width: Math.max(PER_MEDIAN_DISTANCE * apart, noise), errors, isVague };
  });
  const widths = Float64Array.from(clouds, ({ width }) => width);
  const narrowed = fitted.units.map(({ axes }) => withInformation(axes, dampingOf(axes, widths)));
  const remaining = narrowed.map(lengthsOf);
  /** Near 1 where the unit's own data say much, and near 0 where they say nothing. */
  const keptOf = ({ row, errors }: Cloud, u: number): number =>
    errors[u] && remaining[u][row] / errors[u];
  const coupling = tabulate(clouds.length, fitted.shared.columns, (row, axis) => {
    const weights = units.map((u) => keptOf(clouds[row], u) ** 2);
    const each = units.map((u) => weights[u] * fitted.units[u].coupling.get(row, axis));
    return sum(each) / (sum(weights) || 1);
  });

  const matched = clouds.filter(
    ({ row, width }) => layout.specific[row].role === "specific" && width < Infinity,
  );
  const offsetOf = (at: Float64Array, { row, centre, width }: Cloud, u: number): number =>
    (valueOf(at, row, u) - centre) / width;
  const clipped = (offset: number): number => within(offset, -TUNING.bias.clip, TUNING.bias.clip);
  const shapes = matched.map((cloud) => {
    const offsets = units
      .map((u) => keptOf(cloud, u) * offsetOf(point, cloud, u))
      .map((offset, u) => (cloud.isVague[u] ? clipped(offset) : offset));
    const known = units.filter((u) => cloud.errors[u] > 0);
    return { offsets, variance: mean(known.map((u) => clipped(offsets[u]) ** 2)) };
  });
  const statisticsAt = (at: Float64Array): Matrix =>
    tabulate((at.length - p) / clouds.length, 2 * matched.length, (u, k) => {
      const cloud = matched[Math.floor(k / 2)];
      return (cloud.errors[u % units.length] && clipped(offsetOf(at, cloud, u))) ** (1 + (k % 2));
    });
  const observed = statisticsAt(point).mean("column");
  const frameWith = (axesOf: (u: number) => Matrix): Frame => ({
    shared: fitted.shared,
    units: units.map((u) => ({ axes: axesOf(u), coupling })),
  });
  return {
    frame: frameWith((u) => narrowed[u]),
    plain: frameWith((u) =>
      tabulate(clouds.length, matched.length, (row, k) =>
        row === matched[k].row ? remaining[u][row] : 0,
      ),
    ),
    first: shapes.flatMap(({ variance }) => [0, variance]),
    pointAt(moments) {
      const placed = point.slice();
      for (const [k, { row, centre, width, errors }] of matched.entries()) {
        const stretch = Math.sqrt(moments[2 * k + 1] / (shapes[k].variance || 1));
        for (const u of units.filter((unit) => errors[unit] > 0)) {
          const offset = moments[2 * k] + stretch * shapes[k].offsets[u];
          placed[placeIn(layout, p + row, u)] = centre + width * offset;
        }
      }
      return placed;
    },
    gapsAt: (at) => statisticsAt(at).subRowVector(observed),
  };
}
