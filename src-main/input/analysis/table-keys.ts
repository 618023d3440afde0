/** Any other key of a `[[covariates]]` section names a covariate, but for most uses of `groups` and `matrix`. */
export const TABLE_KEYS = ["file", "read", "unit", "time"] as const;

/** Whether a value is a covariate's settings. */
export function isListing(value: unknown): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    Object.keys(value).every((key) => ["column", "interpolate", "shift"].includes(key))
  );
}

export function isTableKey([key, value]: [string, unknown]): boolean {
  return (
    TABLE_KEYS.some((other) => other === key) ||
    (["groups", "matrix"].includes(key) && !isListing(value))
  );
}
