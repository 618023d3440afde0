/** Groups, and the names of an array's elements. */

export interface Group {
  /** Empty for a range of numbers that was never declared. */
  name: string;
  members: string[];
}

export interface Element {
  /** Such as `contacts[0-4, 65+]`. A member may hold any text, so this is never taken apart. */
  name: string;
  members: string[];
}

export type Role = "parameter" | "covariate" | "state" | "observed" | "derived";

export interface ModelArray {
  name: string;
  role: Role;
  groups: Group[];
  elements: Element[];
}

export function nameOfElement(array: string, members: string[]): string {
  return members.length > 0 ? `${array}[${members.join(", ")}]` : array;
}

/** As it is written in a model. */
export function spellMember(member: string): string {
  return /^(?:[\p{L}_][\p{L}\p{M}\p{N}_]*|\d+(?:\.\d+)?)$/u.test(member) ? member : `"${member}"`;
}

export function spellElement(array: string, members: string[]): string {
  return nameOfElement(array, members.map(spellMember));
}

/** The array or the local that an unrolled name belongs to. */
export function stemOf(name: string): string {
  return name.split(/[[#]/)[0];
}

/** What two ways of writing one element have in common: `rho["65+"]` and `rho[65+]`, `c[a,b]` and `c[a, b]`. */
export function plainly(name: string): string {
  return name
    .normalize()
    .replace(/["']/g, "")
    .replace(/\s*([[\],])\s*/g, "$1");
}

/** Each way to take one of every list, with the last changing fastest. */
export function combinations<Item>(lists: Item[][]): Item[][] {
  return lists.reduce<Item[][]>(
    (partial, list) => partial.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}

/** The array that each element belongs to. */
export function arraysByElement(
  arrays: ModelArray[],
  role: Role,
): Map<string, Element & { array: ModelArray }> {
  return new Map(
    arrays
      .filter((array) => array.role === role)
      .flatMap((array) =>
        array.elements.map((element) => [element.name, { ...element, array }] as const),
      ),
  );
}
