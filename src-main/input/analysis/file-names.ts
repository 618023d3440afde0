/** `name`, or else the first of "name 2", "name 3"… that is free, with any extension kept last. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let copy = 2; isTaken(candidate); copy++) {
    candidate = name.replace(/(\.\w+)?$/, ` ${copy}$1`);
  }
  return candidate;
}

/** One that differs from the others on a disk that ignores letter case too. */
export function nameApartFrom(name: string, others: Iterable<string>): string {
  const taken = new Set(Array.from(others, (other) => other.toLowerCase()));
  return freeName(name, (candidate) => taken.has(candidate.toLowerCase()));
}

export function isNameForWindows(name: string): boolean {
  return !/[<>:"|?*]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name);
}
