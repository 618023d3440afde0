import { type Problem, problemsIn } from "../../common/problem.ts";
import { shareDone } from "./collect.ts";
import { progressOf, readManifest, type StageProgress } from "./folder.ts";
import { countStates, hasSlurm } from "./slurm.ts";

export interface ClusterStatus {
  run: number;
  /** From 0 to 1, by the tasks that are done. */
  done: number;
  stages: StageProgress[];
  /** Null where Slurm cannot be asked. */
  slurm: Partial<Record<string, number>> | null;
  problems: Problem[];
}

export async function statusOf(folder: string): Promise<ClusterStatus> {
  const manifest = readManifest(folder);
  const problems: Problem[] = [];
  // Slurm first: a task that ends meanwhile then counts twice, and is not taken for lost.
  const slurm = hasSlurm()
    ? await countStates(folder).catch((thrown: unknown) => {
        problems.push(...problemsIn(thrown));
        return null;
      })
    : null;
  const stages = progressOf(folder, manifest);
  return { run: manifest.run, done: shareDone(manifest, stages), stages, slurm, problems };
}
