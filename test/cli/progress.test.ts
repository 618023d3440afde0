import { expect, onTestFinished, test, vi } from "vitest";
import { ProgressBar } from "../../src-main/fronts/cli/progress.ts";

function play(screen, updates) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const written = [];
  const bar = new ProgressBar("Fitting", { ...screen, write: (text) => written.push(text) });
  for (const [seconds, done] of updates) {
    vi.advanceTimersByTime(1000 * seconds);
    bar.update(done);
  }
  bar.clear();
  return written;
}

test("on a terminal the bar redraws itself with the time left, and is wiped at the end", () => {
  expect(
    play({ isTTY: true, columns: 80 }, [
      [0, 0],
      [30, 0.25],
      [7170, 0.5],
    ]),
  ).toEqual([
    "\r\x1b[KFitting [######------------------] 25%, about 1 min 30 s left",
    "\r\x1b[KFitting [############------------] 50%, about 2 h 0 min left",
    "\r\x1b[K",
  ]);
});

test("in a log it is one plain line for each tenth", () => {
  expect(
    play({}, [
      [0, 0],
      [1, 0.1],
      [1, 0.15],
      [1, 0.25],
      [1, 1],
    ]),
  ).toEqual([
    "Fitting [##----------------------] 10%, about 9.0 s left\n",
    "Fitting [######------------------] 25%, about 9.0 s left\n",
  ]);
});

test("a resumed run's time left goes by its pace since resuming", () => {
  expect(
    play({}, [
      [0, 0.8],
      [10, 0.9],
    ]),
  ).toEqual(["Fitting [#####################---] 90%, about 10 s left\n"]);
});

test("the time that it takes to find its place again is no part of its pace", () => {
  expect(
    play({}, [
      [0, 0.8],
      [50, 0.8],
      [10, 0.9],
    ]).at(-1),
  ).toBe("Fitting [#####################---] 90%, about 10 s left\n");
});
