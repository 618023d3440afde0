import { own } from "../../../src-main/input/analysis/draft-sources.ts";
import type { Draft, ParameterEntry } from "../../../src-main/input/analysis/draft.ts";
import type { ModelParameter } from "../../../src-main/input/language/model.ts";
import { startRangeAround } from "./scale.ts";

/** One that a formula brings has no default. */
export type Declared = Omit<ModelParameter, "default"> & {
  default?: number;
  /** The least and the most, in an array whose elements differ. */ defaults?: [number, number];
};

export function isEstimated(entry: Pick<ParameterEntry, "role"> | undefined): boolean {
  return entry !== undefined && entry.role !== "fixed" && entry.role !== "formula";
}

/** A simplex's estimated members have one role, and one cannot be estimated alone, so they change together. */
export function changeRole(
  entries: Draft["parameters"],
  parameter: Declared,
  role: ParameterEntry["role"],
  declared: Declared[],
): void {
  const members = declared.filter(
    ({ name }) => isEstimated({ role }) && parameter.simplex?.includes(name),
  );
  const estimated = members.filter(({ name }) => isEstimated(own(entries, name)));
  const companions = estimated.length > 0 ? estimated : members;
  for (const { name, domain, default: byDefault, defaults } of [parameter, ...companions]) {
    const entry = { ...own(entries, name), role };
    const centre = typeof entry.value === "number" ? entry.value : byDefault;
    const hasRange = entry.start?.some((end) => end !== null);
    const needsRange = isEstimated(entry) && !hasRange && centre !== undefined;
    if (!needsRange) entries[name] = entry;
    else {
      const ends = defaults && entry.value === undefined ? defaults : [centre, centre];
      const [low, high] = ends.map((end, side) => startRangeAround(end, domain).start[side]);
      entries[name] = { ...entry, start: [low, high] };
    }
  }
}
