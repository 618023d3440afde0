/** A setting for an array stands for each of its elements, and one for an element outranks it. */

import { plainly } from "../language/groups.ts";
import type { Model } from "../language/model.ts";
import type { AnalysisFile } from "./file.ts";

/** Gives the parameters that a written name stands for: none, one, or all of an array's. */
export function parameterFinder({ parameters, arrays }: Model): (written: string) => string[] {
  const names = new Map([
    ...parameters.map(({ name }): [string, string[]] => [plainly(name), [name]]),
    ...arrays.flatMap(({ name, role, elements }): [string, string[]][] =>
      role === "parameter" ? [[name, elements.map((element) => element.name)]] : [],
    ),
  ]);
  return (written) =>
    parameters.some(({ name }) => name === written)
      ? [written]
      : (names.get(plainly(written)) ?? []);
}

/** For each parameter that some key sets, that key. One that the model does not know stands for itself. */
export function keysOfParameters(keys: string[], model: Model): Map<string, string> {
  const find = parameterFinder(model);
  const isWhole = (key: string): boolean => model.arrays.some(({ name }) => name === key);
  return new Map(
    [...keys.filter(isWhole), ...keys.filter((key) => !isWhole(key))].flatMap((key) => {
      const names = find(key);
      return (names.length > 0 ? names : [key]).map((name) => [name, key] as const);
    }),
  );
}

/** With a key for each element, whose place is that of the key that the user wrote. */
export function withElements({ fields, locate }: AnalysisFile, model: Model): AnalysisFile {
  const keys = keysOfParameters(Object.keys(fields.parameters), model);
  return {
    fields: {
      ...fields,
      parameters: Object.fromEntries(
        Array.from(keys, ([name, key]) => [name, fields.parameters[key]]),
      ),
    },
    locate: (...path) =>
      path[0] === "parameters" && path.length > 1
        ? locate(...path.with(1, keys.get(String(path[1])) ?? path[1]))
        : locate(...path),
  };
}
