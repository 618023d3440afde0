/** What a heading, or a label in its place, says that a column holds. */

/** Tried a group at a time. Two columns from one group are ambiguous. */
export const UNIT_NAMES = [
  ["unit"],
  [
    ...["id", "name", "town", "city", "district", "county", "region", "state", "country"],
    ...["location", "place", "site", "farm", "herd", "hospital", "patient", "subject"],
  ],
  ["fips", "code", "area", "province", "municipality", "village", "jurisdiction"],
  ["areaName", "location_name", "countriesAndTerritories"],
];

/** In a line list, these name a person and not a unit. */
export const PERSONAL_NAMES = ["id", "name", "patient", "subject"];

/** Headings that name what was counted, and so are not units. */
export const MEASURE =
  /case|death|count(?!y|r)|incidence|report|admission|birth|^pop|^value|^rate|^tests?$|^obs|^[ny]$/i;

const PARTS = {
  year: /^(iso|mmwr|epi|cdc)?(year|yr|jahr|meldejahr|ano|anno|annee|ar|jaar)$/,
  week: /^(iso|mmwr|epi|cdc)?(week|wk|woche|meldewoche|kw|semana|semaine|settimana|vecka|vecko|uke|uge)(no|nr|num|number|nummer)?$/,
  fortnight: /^(fortnight|biweek)(no|num|number)?$/,
  month: /^(month|monat|mes|mese|mois|maand|manad|maned)$/,
  quarter: /^(quarter|qtr|quartal|trimestre|kwartaal|kvartal)$/,
  day: /^day$/,
};

const WEEK_WORDS = "week|wk|w|kw|woche|semana|semaine|settimana|sem|se|ew|uke|vecka|uge";

/** Such as `Week 5`, `KW 05` or `Semana 01`. */
const WEEK_LABEL = new RegExp(
  `^(?:(?:epi|iso|mmwr)[ _-]?)?(?:${WEEK_WORDS})[ ._-]*(\\d\\d?)$`,
  "i",
);

export function partNamed(heading: string): keyof typeof PARTS | undefined {
  const plain = heading
    .normalize("NFD")
    .toLowerCase()
    .replace(/[^a-z]/g, "");
  return (Object.keys(PARTS) as (keyof typeof PARTS)[]).find((part) => PARTS[part].test(plain));
}

export type PartOfYear = "week" | "fortnight" | "month" | "quarter";

export function partOfYearNamed(heading: string): PartOfYear | undefined {
  const part = partNamed(heading);
  return part === "year" || part === "day" ? undefined : part;
}

/** As `Week of notification` does. */
export function mentionsWeeks(heading: string): boolean {
  return heading.split(/[^\p{L}]+/u).some((word) => partNamed(word) === "week");
}

export function weekLabelled(text: string): number | undefined {
  const digits = WEEK_LABEL.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function namesUnit(heading: string): boolean {
  return UNIT_NAMES.flat().some((name) => name.toLowerCase() === heading.toLowerCase());
}

export function namesKey(heading: string): boolean {
  return namesUnit(heading) || partNamed(heading) !== undefined || /^(time|date|t)$/i.test(heading);
}

/** Of the headings of columns of numbers, the one that is most likely the cases. */
export function principalOf(headings: string[]): string | undefined {
  const patterns = [/^cases$/i, /^(count)?value$|^count$/i, /case/i, MEASURE];
  return (
    patterns.flatMap((pattern) => headings.filter((heading) => pattern.test(heading))).at(0) ??
    headings.find((heading) => !namesUnit(heading)) ??
    headings.at(0)
  );
}
