/** How near panelPomp's `mif2` comes to the maximum of the herds problem, and how soon. */

import { execFileSync } from "node:child_process";
import path from "node:path";
import { formatDuration } from "../../src-main/common/wording.ts";
import { shared } from "../shared.ts";
import { versionOf } from "../speed/peers.ts";
import type { Published } from "./problems.ts";

const ITERATIONS = 100;

export async function describeMif2({ load, loglikAt, known, target }: Published): Promise<string> {
  const version = versionOf("panelPomp");
  if (!version) return "panelPomp is not installed, so its mif2 was not run on herds.";
  const script = path.join(import.meta.dirname, "mif2.R");
  const output = execFileSync(
    "Rscript",
    [script, shared("problems/herds/counts.csv"), String(ITERATIONS)],
    { encoding: "utf8" },
  );
  const analysis = load(1);
  const stops: { seconds: number; below: number }[] = [];
  for (const line of output.trim().split("\n")) {
    const [seconds, beta, gamma, sensitivity, ...risks] = line.trim().split(" ").map(Number);
    const specific = Object.fromEntries(
      analysis.panel.units.map(({ name }, u) => [name, { outside_risk: risks[u] }]),
    );
    stops.push({
      seconds,
      below: known - (await loglikAt(analysis, { shared: { beta, gamma, sensitivity }, specific })),
    });
  }
  const reached = stops.find(({ below }) => below <= target.below);
  const { seconds } = reached ?? stops[stops.length - 1];
  const outcome = reached
    ? `came within ${target.below} of the maximum`
    : `came no nearer to the maximum than ${Math.min(...stops.map(({ below }) => below)).toFixed(1)} in ${ITERATIONS} iterations`;
  return `On herds, the mif2 of panelPomp ${version} ${outcome}, which took ${formatDuration(seconds)} of one core.`;
}
