/** Shows what a rule is worth, by running a benchmark with another number for it. */

import { TUNING } from "../src-main/methods/tuning.ts";

/** Each change is as `step.grow=1`, with a value in JSON. */
export function retune(changes: string[] = []): void {
  for (const change of changes) {
    const [name, value] = change.split("=");
    const keys = name.split(".");
    const last = String(keys.pop());
    const section = keys.reduce<object>(
      (outer, key) => Object(Reflect.get(outer, key)) as object,
      TUNING,
    );
    if (!(last in section)) throw new Error(`There is no tuning number called ${name}.`);
    Reflect.set(section, last, JSON.parse(value));
  }
}
