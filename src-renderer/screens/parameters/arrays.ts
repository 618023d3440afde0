/** An array has one row or slider, which opens to one for each element. */

import { own } from "../../../src-main/input/analysis/draft-sources.ts";
import type { Draft, ParameterEntry } from "../../../src-main/input/analysis/draft.ts";
import { keysOfParameters } from "../../../src-main/input/analysis/elements.ts";
import { stemOf } from "../../../src-main/input/language/groups.ts";
import type { Model, ModelParameter } from "../../../src-main/input/language/model.ts";

export interface Family {
  name: string;
  /** With its groups. */
  title: string;
  isArray: boolean;
  elements: ModelParameter[];
}

export function familiesOf({ parameters, arrays }: Model): Family[] {
  return Array.from(
    Map.groupBy(parameters, ({ name }) => stemOf(name)),
    ([name, elements]) => {
      const groups = arrays.find(
        (array) => array.name === name && array.role === "parameter",
      )?.groups;
      return {
        name,
        title: groups ? `${name}[${groups.map((group) => group.name).join(", ")}]` : name,
        isArray: groups !== undefined,
        elements,
      };
    },
  );
}

/** For each parameter that has settings, its own or else its array's, and their key. */
export function entriesByName(
  entries: Draft["parameters"],
  model: Model,
): Map<string, { key: string; entry?: ParameterEntry }> {
  return new Map(
    Array.from(keysOfParameters(Object.keys(entries), model), ([name, key]) => [
      name,
      { key, entry: own(entries, key) },
    ]),
  );
}
