/** The registers that a particle carries from step to step: its states, their later stages, and their past. */

import { constantValue } from "../../input/language/constant.ts";
import { placeIn, spell } from "../../input/language/model.ts";
import type { Builtin } from "../../input/language/syntax.ts";
import { lagsOf } from "../../input/language/traits.ts";
import { error, ProblemError } from "../../common/problem.ts";
import type { Plan } from "./plan.ts";
import type { History } from "./program.ts";

const LONGEST_HISTORY = 5000;

export interface Slots {
  /** Of the registers before the histories. A state in stages has its own name for the first. */
  variables: string[];
  /** For each state, the variables that add up to it. */
  stages: Map<string, string[]>;
  counts: Set<string>;
  histories: Map<string, History>;
  size: number;
}

export function slotsOf({ model, stepsWithin }: Pick<Plan, "model" | "stepsWithin">): Slots {
  const stages = new Map(
    model.states.map(({ name, stages: length = 1 }) => [
      name,
      Array.from({ length }, (_, stage) => (stage === 0 ? name : `${name}#${stage + 1}`)),
    ]),
  );
  const variables = [...stages.keys(), ...[...stages.values()].flatMap((own) => own.slice(1))];
  const counts = new Set(
    model.states.flatMap(({ name, isCount }) => (isCount ? (stages.get(name) ?? []) : [])),
  );
  const histories = new Map<string, History>();
  let size = variables.length;
  for (const [name, lags] of Map.groupBy(lagsOf(model), subjectOf)) {
    const duration = Math.max(...lags.map(({ args }) => constantValue(args[1])));
    const length = 1 + (stepsWithin?.(duration) ?? Math.ceil(duration / (model.step?.length ?? 1)));
    if (length > LONGEST_HISTORY) {
      const message = `This lag of \`${spell(model.vocabulary, name)}\` spans more than ${LONGEST_HISTORY.toLocaleString("en")} steps.`;
      const suggestion = "Take longer steps, or use a flow `in 3 stages`.";
      throw new ProblemError([
        placeIn(model.source, error("too-complex", message, lags[0].span, suggestion)),
      ]);
    }
    histories.set(name, { first: size, length });
    size += length;
  }
  return { variables, stages, counts, histories, size };
}

/** The state of a lag, or the covariate of a slope. */
export function subjectOf({ args: [subject] }: Builtin): string {
  return "name" in subject ? subject.name : "";
}
