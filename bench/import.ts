/**
 * Reads the 954 districts' 700,000 counts, and ten times as many, each in a process of its own.
 *
 *   npm run bench:import
 */

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { loadAnalysis } from "../src-main/analysis/load.ts";
import { spreadsheets } from "../src-main/data/split/workbook.ts";
import { formatTable } from "../src-main/results/text.ts";
import { sum } from "../src-main/statistics/moments.ts";
import { districtsInLongForm, shared } from "./shared.ts";

/** For the text files. The workbook is measured beside them. */
const TARGET = { seconds: 5, megabytes: 500, growth: 12 };

interface Measure {
  counts: number;
  seconds: number;
  megabytes: number;
}

function measureHere(analysis: string, data: string): Measure {
  const { units } = loadAnalysis(analysis, { data }).analysis.panel;
  const counts = sum(units.map(({ times }) => times.length));
  return { counts, seconds: process.uptime(), megabytes: process.resourceUsage().maxRSS / 1000 };
}

function filesOf(copies: number): Record<string, string | Buffer> {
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
  const { utils, write } = spreadsheets();
  const sheet = utils.aoa_to_sheet(
    wide.map((cells) => cells.map((cell) => (/^\d+$/.test(cell) ? Number(cell) : cell))),
    { dense: true },
  );
  return {
    ...files,
    "wide.xlsx": write(utils.book_new(sheet), { type: "buffer", compression: true }) as Buffer,
  };
}

function measureAll(folder: string): (Measure & { name: string; bytes: number })[] {
  const analysis = path.join(folder, "a.toml");
  writeFileSync(analysis, 'model = "m.model"\n[data]\nfile = "none"\ntime_unit = "year"');
  writeFileSync(
    path.join(folder, "m.model"),
    "states { C: count resets }\nobserve { cases ~ poisson(C) }",
  );
  return [1, 10].flatMap((copies) =>
    Object.entries(filesOf(copies)).map(([name, content]) => {
      const file = path.join(folder, name);
      writeFileSync(file, content);
      const printed = execFileSync(process.execPath, [import.meta.filename, analysis, file], {
        encoding: "utf8",
      });
      return { name, bytes: statSync(file).size, ...(JSON.parse(printed) as Measure) };
    }),
  );
}

if (process.argv.length > 2) {
  console.log(JSON.stringify(measureHere(process.argv[2], process.argv[3])));
} else {
  const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  try {
    const rows = measureAll(folder);
    console.log(
      formatTable(rows, [
        { heading: "file", cell: ({ name }) => name, isText: true },
        { heading: "MB", cell: ({ bytes }) => (bytes / 1e6).toFixed(0) },
        { heading: "counts", cell: ({ counts }) => counts.toLocaleString("en") },
        { heading: "seconds", cell: ({ seconds }) => seconds.toFixed(1) },
        { heading: "peak MB", cell: ({ megabytes }) => megabytes.toFixed(0) },
      ]),
    );
    const isMissed = (row: (typeof rows)[number]): boolean => {
      const small = rows.find(({ name }) => name === row.name) ?? row;
      return (["seconds", "megabytes"] as const).some(
        (key) => row[key] > (small === row ? TARGET[key] : TARGET.growth * small[key]),
      );
    };
    if (rows.filter(({ name }) => name.endsWith(".csv")).some(isMissed)) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
