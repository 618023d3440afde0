import { availableParallelism } from "node:os";
import { descriptionOf, kindOf, type Prospects, prospectsOf } from "../../runs/stored.ts";
import { runName } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { getCores, hasEnded, listQueue } from "../../project/queue.ts";
import { getRun, lastRunOf, type Run } from "../../project/runs.ts";
import { summarise } from "../../runs/report/report.ts";

export interface QueueEntry
  extends
    Prospects,
    Pick<
      Run,
      "id" | "kind" | "name" | "status" | "request" | "done" | "secondsLeft" | "failure" | "folder"
    > {
  size: string;
}

export interface Queue {
  runs: QueueEntry[];
  /** Null stands for all. */
  cores: number | null;
  mostCores: number;
  /** The newest run, so that one which comes and goes between two looks is noticed. */
  lastRun: number | null;
}

/** The words of a notification. */
export interface Ending {
  title: string;
  text: string;
}

export function describeQueue(project: Project): Queue {
  return {
    runs: listQueue(project).map((run) => {
      const { id, kind, name, status, request, done, secondsLeft, failure, folder } = run;
      const { size } = descriptionOf(run);
      return {
        id,
        kind,
        name,
        status,
        request,
        done,
        secondsLeft,
        failure,
        folder,
        size,
        ...prospectsOf(project, run),
      };
    }),
    cores: getCores(project),
    mostCores: availableParallelism(),
    lastRun: lastRunOf(project),
  };
}

/** Nothing, for a run that has not ended by itself. */
export function summariseEnding(project: Project, id: number): Ending | undefined {
  const run = getRun(project, id);
  if (!hasEnded(run) || run.status === "cancelled") return undefined;
  const { title, loglik } = summarise(project, run);
  const found = kindOf(run).judge
    ? `Best log-likelihood ${String(loglik?.toFixed(2))}`
    : descriptionOf(run).size;
  const outcome = run.status === "failed" ? run.failure?.message : `${found}.`;
  return {
    title: `${runName(run)} has ${run.status}`,
    text: `${title}. ${outcome ?? ""}`.trim(),
  };
}
