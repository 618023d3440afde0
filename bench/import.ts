/**
 * Reads the 954 districts' 700,000 counts, and ten times as many, and counts a line list of a million
 * cases, each in a process of its own.
 *
 *   npm run bench:import
 */

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { loadAnalysis } from "../src-main/input/analysis/load.ts";
import { formatDay } from "../src-main/input/data/time.ts";
import { formatTable } from "../src-main/runs/report/text.ts";
import { sum } from "../src-main/common/moments.ts";
import { districtsInLongForm, shared } from "./shared.ts";

const TARGET = { seconds: 5, megabytes: 500, growth: 12 };
const LINE_LIST = { name: "line-list.csv", cases: 1_000_000, seconds: 10 };

interface Measure {
  counts: number;
  seconds: number;
  megabytes: number;
}

type Result = Measure & { name: string; bytes: number };

function measureHere(analysis: string, data?: string): Measure {
  const { units } = loadAnalysis(analysis, { data }).analysis.panel;
  const counts = sum(units.map(({ times }) => times.length));
  return { counts, seconds: process.uptime(), megabytes: process.resourceUsage().maxRSS / 1000 };
}

/** Its names are quoted, since they hold commas. */
function lineList(): string {
  const dates = Array.from({ length: 510 }, (_, day) => formatDay(16_200 + day));
  const rows = Array.from({ length: LINE_LIST.cases }, (_, id) =>
    [
      id + 1,
      `"Family ${id % 99_991}, Given"`,
      id % 90,
      "FM"[id % 2],
      dates[id % 503],
      dates[(id % 503) + (id % 7)],
      `District ${id % 14}`,
      `Chiefdom ${id % 154}`,
    ].join(),
  );
  return ["id,name,age,sex,onset,sampled,district,chiefdom", ...rows].join("\n");
}

async function filesOf(copies: number): Promise<Record<string, string | Buffer>> {
  const linesOf = (text: string): string[] => text.trim().split("\n");
  const suffixes = Array.from({ length: copies }, (_, copy) => (copy > 0 ? ` ${copy}` : ""));
  const [header, ...rows] = linesOf(districtsInLongForm());
  const wide = linesOf(readFileSync(shared("data/uk-measles-954/cases-wide.csv"), "utf8")).map(
    (line, row) => {
      const [date, ...cells] = line.split(",");
      return [
        date,
        ...suffixes.flatMap((suffix) => cells.map((cell) => (row > 0 ? cell : cell + suffix))),
      ];
    },
  );
  const files = {
    "wide.csv": wide.map((cells) => cells.join()).join("\n"),
    "long.csv": [
      header,
      ...suffixes.map((suffix) => rows.map((row) => row.replace(",", `${suffix},`)).join("\n")),
    ].join("\n"),
  };
  if (copies > 1) return files;
  const { utils, write } = await import("@e965/xlsx");
  const sheet = utils.aoa_to_sheet(
    wide.map((cells) => cells.map((cell) => (/^\d+$/.test(cell) ? Number(cell) : cell))),
    { dense: true },
  );
  return {
    ...files,
    "wide.xlsx": write(utils.book_new(sheet), { type: "buffer", compression: true }) as Buffer,
  };
}

async function measureAll(folder: string): Promise<Result[]> {
  const analysis = path.join(folder, "a.toml");
  writeFileSync(analysis, 'model = "m.model"\n[data]\nfile = "none"\ntime_unit = "year"');
  writeFileSync(
    path.join(folder, "m.model"),
    "states { C: count resets }\nobserve { cases ~ poisson(C) }",
  );
  const counting = path.join(folder, "counting.toml");
  writeFileSync(
    counting,
    `model = "m.model"\n[data]\nfile = "${LINE_LIST.name}"\ntime_unit = "week"\n` +
      'unit = "district"\ntime = "onset"\nread = { count = "cases", per = "week" }',
  );
  const measure = (name: string, content: string | Buffer): Result => {
    const file = path.join(folder, name);
    writeFileSync(file, content);
    // A table that is given in place of an analysis's own does not inherit its `read`.
    const given = name === LINE_LIST.name ? [counting] : [analysis, file];
    const printed = execFileSync(process.execPath, [import.meta.filename, ...given], {
      encoding: "utf8",
    });
    return { name, bytes: statSync(file).size, ...(JSON.parse(printed) as Measure) };
  };
  const files = [await filesOf(1), await filesOf(10), { [LINE_LIST.name]: lineList() }];
  return files.flatMap((some) =>
    Object.entries(some).map(([name, content]) => measure(name, content)),
  );
}

if (process.argv.length > 2) {
  console.log(JSON.stringify(measureHere(process.argv[2], process.argv.at(3))));
} else {
  const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  try {
    const rows = await measureAll(folder);
    console.log(
      formatTable(rows, [
        { heading: "file", cell: ({ name }) => name, isText: true },
        { heading: "MB", cell: ({ bytes }) => (bytes / 1e6).toFixed(0) },
        { heading: "counts", cell: ({ counts }) => counts.toLocaleString("en") },
        { heading: "seconds", cell: ({ seconds }) => seconds.toFixed(1) },
        { heading: "peak MB", cell: ({ megabytes }) => megabytes.toFixed(0) },
      ]),
    );
    const isMissed = (row: Result): boolean => {
      if (row.name === LINE_LIST.name) return row.seconds > LINE_LIST.seconds;
      const small = rows.find(({ name }) => name === row.name) ?? row;
      return (["seconds", "megabytes"] as const).some(
        (key) => row[key] > (small === row ? TARGET[key] : TARGET.growth * small[key]),
      );
    };
    if (rows.some(isMissed)) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
