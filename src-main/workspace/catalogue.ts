/** The examples and model templates that come with Panelfit. */

import { fileURLToPath } from "node:url";
import { columnsOf } from "../input/analysis/draft-sources.ts";
import type { ColumnEntry, Draft } from "../input/analysis/draft.ts";
import { readAnalysisFile } from "../input/analysis/file.ts";
import { beside } from "../input/analysis/load.ts";
import { readText } from "../input/data/text.ts";
import type { Measure } from "./tailor.ts";

export interface Example {
  name: string;
  summary: string;
  isSimulated: boolean;
  file: string;
}

export interface Template extends Pick<Draft, "model" | "parameters"> {
  name: string;
  summary: string;
  /** By name, since they are read from the user's tables. */
  covariates: Record<string, ColumnEntry>;
  timeUnit?: Draft["data"]["time_unit"];
  measures: Measure[];
}

function inExamples(file: string): string {
  return fileURLToPath(new URL(`../../examples/${file}`, import.meta.url));
}

/** Each is both a template and an example, with data that were simulated at its defaults. */
const WORKED = [
  ["Age groups", "SEIR in three age groups, with a contact matrix", "ages"],
  ["An intervention", "SEIR with measures from a known date", "intervention"],
  ["Changing transmission", "SIR with a smooth curve of transmission, and R(t)", "varying"],
  ["Mosquito-borne", "People and mosquitoes, as differential equations", "vector"],
  ["Cases and deaths", "SIR fitted to two series, with a delay to death", "deaths"],
].map(([name, summary, stem]) => [name, summary, `${stem}/${stem}.toml`]);

export const EXAMPLES: Example[] = [
  {
    name: "A small outbreak",
    summary: "An SIR epidemic in four made-up towns. It fits in seconds, so start here.",
    isSimulated: true,
    file: inExamples("sir/sir.toml"),
  },
  {
    name: "Gompertz growth",
    summary: "Ten populations counted with error, for which the true values are known.",
    isSimulated: true,
    file: inExamples("gompertz/gompertz.toml"),
  },
  {
    name: "Measles, cohort effect shared",
    summary: "Each town has its own parameters, but for the share who enter school together.",
    isSimulated: false,
    file: inExamples("measles/measles-c-shared.toml"),
  },
  {
    name: "Measles, visitors tied to town size",
    summary: "The towns share a formula for imported infections.",
    isSimulated: false,
    file: inExamples("measles/measles-iota-shared.toml"),
  },
  {
    name: "Measles, seven parameters shared",
    summary: "The towns differ only in reporting and in their starting states.",
    isSimulated: false,
    file: inExamples("measles/measles-7-shared.toml"),
  },
  ...WORKED.map(([name, summary, file]) => ({
    name,
    summary: `${summary}.`,
    isSimulated: true,
    file: inExamples(file),
  })),
];

const TEMPLATES = [
  ["SIR", "One outbreak, with lasting immunity", "templates/sir.toml"],
  ["SEIR", "With a latent period", "templates/seir.toml"],
  ["SIRS", "With waning immunity", "templates/sirs.toml"],
  ["Measles", "SEIR with births and school terms", "measles/measles-c-shared.toml"],
  ["Gompertz", "Population growth, with no compartments", "gompertz/gompertz.toml"],
  [
    "For forecasts",
    "Transmission that drifts, and R(t). It needs no populations",
    "templates/drifting.toml",
  ],
  ...WORKED,
];

const LEFT_TO_DATA: Partial<Record<string, Measure[]>> = {
  SIR: ["R0", "rho", "I_0"],
  SEIR: ["R0", "rho", "I_0"],
  SIRS: ["R0", "rho", "I_0"],
  "For forecasts": ["I_range"],
  "An intervention": ["R0", "I_0", "date"],
  "Changing transmission": ["I_0", "spline"],
  "Mosquito-borne": ["rho", "I_0"],
  "Cases and deaths": ["R0", "rho", "I_0"],
};

export function listTemplates(): Template[] {
  return TEMPLATES.map(([name, summary, analysis]) => {
    const file = inExamples(analysis);
    const { fields } = readAnalysisFile(file);
    return {
      name,
      summary,
      model: { file: fields.model, text: readText(beside(file, fields.model)).text },
      parameters: fields.parameters,
      covariates: Object.fromEntries(fields.covariates.flatMap((section) => columnsOf(section))),
      timeUnit: fields.data.time_unit,
      measures: LEFT_TO_DATA[name] ?? [],
    };
  });
}
