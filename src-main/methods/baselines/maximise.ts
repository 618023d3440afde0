const MOST_ROUNDS = 2000;

/** The greatest value that Nelder and Mead's simplex finds from a start. NaN counts as lowest. */
export function maximise(
  objective: (x: number[]) => number,
  start: number[],
  step = 0.5,
  tolerance = 1e-7,
): { x: number[]; value: number } {
  const at = (x: number[]): { x: number[]; value: number } => {
    const value = objective(x);
    return { x, value: Number.isNaN(value) ? -Infinity : value };
  };
  let corners = [at(start), ...start.map((_, axis) => at(start.with(axis, start[axis] + step)))];
  for (let round = 0; ; round++) {
    corners.sort((a, b) => b.value - a.value);
    const [best, others, worst] = [corners[0], corners.slice(0, -1), corners[start.length]];
    if (round === MOST_ROUNDS || !(best.value - worst.value > tolerance)) return best;
    const centre = start.map(
      (_, axis) => others.reduce((total, { x }) => total + x[axis], 0) / others.length,
    );
    const along = (reach: number): typeof best =>
      at(centre.map((middle, axis) => middle + reach * (middle - worst.x[axis])));
    let next = along(1);
    if (next.value > best.value) {
      next = [next, along(2)].reduce((a, b) => (b.value > a.value ? b : a));
    } else if (next.value <= others[others.length - 1].value) {
      next = along(next.value > worst.value ? 0.5 : -0.5);
    }
    corners =
      next.value > worst.value
        ? [...others, next]
        : corners.map(({ x }) => at(x.map((value, axis) => (value + best.x[axis]) / 2)));
  }
}
