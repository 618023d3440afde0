import { type Interpolation, intervalsOf, type Series } from "./panel.ts";

/** For the piece that starts at each knot, a cubic in the time since that knot. The last is level. */
export interface PiecewiseCubic {
  knots: number[];
  pieces: [number, number, number, number][];
}

export function interpolate(
  { times = [0], values, joined }: Series,
  method: Interpolation,
): PiecewiseCubic {
  if (joined) return interpolateJoined(joined, method);
  const widths = intervalsOf(times);
  if (method === "constant") {
    // A step that starts on a knot must see the new value, though rounding may put it a hair early.
    const knots = times.map((time, index) =>
      index > 0 ? time - 1e-9 * widths[index - 1] - 1e-14 * Math.abs(time) : time,
    );
    return { knots, pieces: values.map((value) => [value, 0, 0, 0]) };
  }
  const slopes = widths.map((width, index) => (values[index + 1] - values[index]) / width);
  const curvatures = method === "spline" ? naturalCurvatures(widths, slopes) : values.map(() => 0);
  const pieces = values.map((value, index): PiecewiseCubic["pieces"][number] => {
    if (index === widths.length) return [value, 0, 0, 0];
    const [width, here, next] = [widths[index], curvatures[index], curvatures[index + 1]];
    return [
      value,
      slopes[index] - (width * (2 * here + next)) / 6,
      here / 2,
      (next - here) / (6 * width),
    ];
  });
  return { knots: times, pieces };
}

function interpolateJoined(
  { earlier, at, later }: NonNullable<Series["joined"]>,
  method: Interpolation,
): PiecewiseCubic {
  const [before, after] = [earlier, later].map((part) => interpolate(part, method));
  // As for a constant piece, a step that starts on the join must see the new value.
  const join = at - 1e-12 * (1 + Math.abs(at));
  const count = before.knots.filter((knot) => knot < join).length;
  const level: PiecewiseCubic = { knots: [join - 1], pieces: [[valueAt(before, join), 0, 0, 0]] };
  const kept =
    count > 0
      ? { knots: before.knots.slice(0, count), pieces: before.pieces.slice(0, count) }
      : level;
  return {
    knots: [...kept.knots, ...after.knots.with(0, join)],
    pieces: [...kept.pieces, ...after.pieces],
  };
}

export function valueAt({ knots, pieces }: PiecewiseCubic, time: number): number {
  const index = knots.findLastIndex((knot) => knot <= time);
  if (index < 0) return pieces[0][0];
  return pieces[index].reduceRight(
    (value, coefficient) => value * (time - knots[index]) + coefficient,
  );
}

export function slopeAt({ knots, pieces }: PiecewiseCubic, time: number): number {
  const index = knots.findLastIndex((knot) => knot <= time);
  if (index < 0) return 0;
  const [[, b, c, d], since] = [pieces[index], time - knots[index]];
  return b + since * (2 * c + 3 * d * since);
}

/** The second derivative at each knot, with 0 at both ends, by elimination down a tridiagonal system. */
function naturalCurvatures(widths: number[], slopes: number[]): number[] {
  const curvatures = new Array<number>(widths.length + 1).fill(0);
  const couplings = [0];
  for (let knot = 1; knot < widths.length; knot++) {
    const [left, right] = [widths[knot - 1], widths[knot]];
    const pivot = 2 * (left + right) - left * couplings[knot - 1];
    couplings.push(right / pivot);
    curvatures[knot] =
      (6 * (slopes[knot] - slopes[knot - 1]) - left * curvatures[knot - 1]) / pivot;
  }
  for (let knot = widths.length - 1; knot > 0; knot--) {
    curvatures[knot] -= couplings[knot] * curvatures[knot + 1];
  }
  return curvatures;
}
