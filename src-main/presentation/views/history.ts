import type { Settings } from "../../input/analysis/analysis.ts";
import type { Draft } from "../../input/analysis/draft.ts";
import { isSameModel } from "../../input/language/tokens.ts";
import type { Project } from "../../project/open.ts";
import { getInputs, listRuns } from "../../project/runs.ts";
import { commonSettings, type Description } from "../../runs/kind.ts";
import { type RunSummary, summarise } from "../../runs/report/report.ts";
import { descriptionOf } from "../../runs/stored.ts";
import { hasSameData } from "../../workspace/restore.ts";

export interface HistoryEntry
  extends RunSummary, Pick<Settings, "search" | "evaluate">, Description {
  seconds: number | null;
  /** Which parameters it estimated, in words. */
  roles: string;
  /** What differs in the draft from what the run had. */
  edited: ("model" | "data")[];
}

/** The newest first. */
export function listHistory(project: Project, draft: Draft): HistoryEntry[] {
  return listRuns(project)
    .toReversed()
    .map((run) => {
      const { search, evaluate } = run.settings;
      const edited: HistoryEntry["edited"] = [];
      if (!isSameModel(getInputs(project, run.id).source.text, draft.model.text)) {
        edited.push("model");
      }
      if (!hasSameData(project, draft, run.id)) edited.push("data");
      return {
        ...summarise(project, run),
        search,
        evaluate,
        ...descriptionOf(run),
        seconds: run.seconds,
        roles: describeRoles(commonSettings(run.settings)),
        edited,
      };
    });
}

function describeRoles({ parameters }: Settings): string {
  return ["shared", "pooled", "specific"]
    .flatMap((role) => {
      const names = parameters
        .filter((parameter) => parameter.role === role && !parameter.pool)
        .map(({ name }) => name);
      return names.length > 0 ? [`${role}: ${names.join(", ")}`] : [];
    })
    .join(" · ");
}
