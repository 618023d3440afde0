/** What can be drawn from a simulation: each observed column, and with groups their totals and the states too. */

import { fail } from "../../common/problem.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { tracesOf } from "../../input/analysis/derived.ts";
import { arraysByElement } from "../../input/language/groups.ts";

export interface Shown {
  name: string;
  /** The places, in a simulated row, of what adds up to it. */
  places: number[];
  isObserved: boolean;
  isMember: boolean;
}

/** An array's total comes before its members. */
export function shownOf(analysis: Analysis, hasAllStates = false): Shown[] {
  const { model, panel } = analysis;
  const traces = tracesOf(analysis);
  const list = (
    role: "observed" | "state" | "derived",
    names: string[],
    first: number,
  ): Shown[] => {
    const elements = arraysByElement(model.arrays, role);
    const isObserved = role === "observed";
    const all = names.map((name, index) => ({
      name,
      places: [first + index],
      isObserved,
      isMember: elements.has(name),
    }));
    return [...Map.groupBy(all, ({ name }) => elements.get(name)?.array.name ?? name)].flatMap(
      ([name, own]) =>
        own[0].isMember && role !== "derived"
          ? [
              {
                name: `sum(${name})`,
                places: own.flatMap(({ places }) => places),
                isObserved,
                isMember: false,
              },
              ...own,
            ]
          : own,
    );
  };
  const [columns, states] = [panel.columns.length, model.states.length];
  const observed = list("observed", panel.columns, 0).filter(({ places }) =>
    places.every((place) => !model.observed[place].isUndrawn),
  );
  const hidden = [
    ...list("derived", traces.slice(states), columns + states),
    ...(hasAllStates || observed.length === 0 || model.arrays.some(({ role }) => role === "state")
      ? list("state", traces.slice(0, states), columns)
      : []),
  ];
  const isTaken = (name: string): boolean => observed.some((other) => other.name === name);
  return [
    ...observed,
    ...hidden.map((one) => (isTaken(one.name) ? { ...one, name: `${one.name}_state` } : one)),
  ];
}

export function failUndrawn(): never {
  const message = "No observed column has a `~`, so none can be simulated.";
  return fail(
    "nothing-observed",
    message,
    {},
    "Observe one with `~`, and reshape its density with `loglik +=`.",
  );
}
