/** The steps of preparation that a reading asks for, in words. The renderer uses this too. */

import { countOf, listNames } from "../../common/wording.ts";
import type { Filter, Reading } from "./reading.ts";
import type { Effects } from "./table.ts";

export interface Step {
  key: keyof Reading;
  /** A sentence, as a paper's methods would have it. */
  text: string;
}

/** With more values than this, they are counted and not named. */
const MOST_NAMED = 4;

const WEEK_STARTS = { iso: "Monday", mmwr: "Sunday", stata: "1 January" };

function describeFilter(filter: Filter | undefined, conjunction: string): string {
  const parts = Object.entries(filter ?? {}).map(([heading, values]) => {
    const named =
      values.length > MOST_NAMED
        ? `one of ${countOf(values.length, "value")}`
        : listNames(values, "or");
    return `\`${heading}\` was ${named.replaceAll("``", "blank")}`;
  });
  return parts.join(` ${conjunction} `);
}

/** In the order in which they apply. `effects` says what each came to. */
export function describeSteps(reading: Reading, effects: Effects = {}): Step[] {
  const { blank, year, count, cumulative, sum, gaps, per, negative, weeks = "iso" } = reading;
  const [where, except] = [
    describeFilter(reading.where, "and"),
    describeFilter(reading.except, "or"),
  ];
  const totals = Array.isArray(cumulative) ? ` of ${listNames(cumulative)}` : "";
  const texts: Partial<Record<keyof Reading, string | false>> = {
    blank: blank === "zero" && "Blank cells were read as 0",
    year: year !== undefined && `The times were dated from the year ${year}`,
    where: where && `Rows were kept where ${where}`,
    except: except && `Rows were left out where ${except}`,
    latest:
      reading.latest &&
      `Of each report, the version with the latest \`${reading.latest}\` was kept`,
    count:
      count &&
      `The rows of a line list were counted as \`${count}\`, with 0 for times that had none`,
    cumulative:
      cumulative &&
      `Running totals${totals} were turned into increments, the first counting in full`,
    sum: sum && "Rows of the same unit and time were added up",
    repeats:
      reading.repeats && "Rows of the same unit and time were taken as separate measurements",
    gaps:
      gaps &&
      gaps !== "keep" &&
      `Times with no row were taken as ${gaps === "zero" ? "0" : "missing"}`,
    per:
      per &&
      `Counts were added up by ${per}${per === "week" ? `, from ${WEEK_STARTS[weeks]}` : ""}`,
    negative:
      negative &&
      `Negative counts were ${{ missing: "taken as missing", zero: "taken as 0", earlier: "taken out of the counts before them" }[negative]}`,
  };
  return Object.entries(texts).flatMap(([name, text]) => {
    const key = name as keyof Reading;
    return text ? [{ key, text: `${text}${effects[key] ? ` (${effects[key]})` : ""}.` }] : [];
  });
}
