import { LRUCache } from "lru-cache";
import { ProblemError } from "../common/problem.ts";

/**
 * Keeps the outcomes of the last `size` keys, problems included. A key is any JSON value that wholly
 * decides the outcome.
 */
export function memo<Value>(size: number): (key: unknown, compute: () => Value) => Value {
  const outcomes = new LRUCache<string, { value: Value } | ProblemError>({ max: size });
  return (key, compute) => {
    const text = JSON.stringify(key);
    let outcome = outcomes.get(text);
    try {
      outcome ??= { value: compute() };
    } catch (thrown) {
      if (!(thrown instanceof ProblemError)) throw thrown;
      outcome = thrown;
    }
    outcomes.set(text, outcome);
    if (outcome instanceof ProblemError) throw outcome;
    return outcome.value;
  };
}
