/** Measures how long a search takes to stop when asked, on small and very large swarms. */

import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { loadAnalysis } from "../src-main/input/analysis/load.ts";
import { Stopped } from "../src-main/engine/execution.ts";
import { layoutOf } from "../src-main/methods/parameters/layout.ts";
import { search, startAt } from "../src-main/methods/search/search.ts";
import { drawStart } from "../src-main/methods/parameters/starts.ts";
import { formatTable } from "../src-main/runs/report/text.ts";

const TARGET_MILLISECONDS = 1000;
const SIR = path.join(import.meta.dirname, "../examples/sir/sir.toml");

async function measureDelay(particles: number, afterMilliseconds: number): Promise<number> {
  const { analysis } = loadAnalysis(SIR, { search: { particles, iterations: 1_000_000 } });
  const layout = layoutOf(analysis);
  const starts = [1, 2, 3, 4].map((id) =>
    startAt(layout, id, drawStart(analysis.settings, layout, id)),
  );
  const controller = new AbortController();
  const running = search(analysis, starts, {}, { signal: controller.signal });
  await sleep(afterMilliseconds);
  const asked = performance.now();
  controller.abort();
  await running.catch((thrown: unknown) => {
    if (!(thrown instanceof Stopped)) throw thrown;
  });
  return performance.now() - asked;
}

const rows: { particles: number; longest: number }[] = [];
for (const particles of [1000, 100_000, 5_000_000]) {
  const delays: number[] = [];
  for (const after of [1, 30, 100, 300, 1000, 2000]) {
    delays.push(await measureDelay(particles, after));
  }
  rows.push({ particles, longest: Math.max(...delays) });
}
console.log(
  formatTable(rows, [
    { heading: "particles", cell: ({ particles }) => particles.toLocaleString("en") },
    { heading: "longest of 6 delays, ms", cell: ({ longest }) => longest.toFixed(1) },
  ]),
);
if (rows.some(({ longest }) => longest > TARGET_MILLISECONDS)) process.exitCode = 1;
