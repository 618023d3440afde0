import { type Problem, problemsIn } from "../../src-main/common/problem.ts";
import type { RunStatus } from "../../src-main/project/runs.ts";
import type { TracePage } from "../../src-main/presentation/views/results.ts";
import { call, type Input } from "../state/api.ts";

const POLL_MILLISECONDS = 600;

/** A run's traces so far. Each request brings only what is new. */
export class TraceFeed {
  points = $state.raw<TracePage["points"]>([]);
  problems = $state.raw<Problem[]>([]);

  constructor(input: () => Omit<Input<"traces">, "cursor">, status: () => RunStatus) {
    const asked = $derived(JSON.stringify([input(), status()]));
    $effect(() => {
      const control = new AbortController();
      const [given, current] = JSON.parse(asked) as [ReturnType<typeof input>, RunStatus];
      void this.follow(given, current === "running", control.signal);
      return () => control.abort();
    });
  }

  private async follow(
    input: Omit<Input<"traces">, "cursor">,
    isLive: boolean,
    signal: AbortSignal,
  ): Promise<void> {
    // Nothing that is read from here on is a reason to begin again.
    await Promise.resolve();
    let points: TracePage["points"] = [];
    for (let cursor = 0; !signal.aborted;) {
      const page = await call("traces", { ...input, cursor }).catch(problemsIn);
      if (signal.aborted as boolean) return;
      this.problems = Array.isArray(page) ? page : [];
      if (!Array.isArray(page)) {
        if (page.points.length > 0 || cursor === 0) {
          this.points = points = points.concat(page.points);
        }
        cursor = page.cursor;
        if (page.hasMore) continue;
      }
      if (!isLive) return;
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
  }
}
