/** A forecast from less than this is mostly the noise of starting up. */
const LEAST_SECONDS = 1;

/** Gives the seconds left, at the pace since the share done began to grow. */
export function forecaster(): (done: number) => number | null {
  let first: { done: number; time: number } | undefined;
  return (done) => {
    const time = performance.now() / 1000;
    if (!first || done <= first.done) first = { done, time };
    const [gained, taken] = [done - first.done, time - first.time];
    return gained > 0 && taken >= LEAST_SECONDS ? (taken * (1 - done)) / gained : null;
  };
}
