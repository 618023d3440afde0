import path from "node:path";
import { inLongForm, readTable } from "../data/read-table.ts";
import { type Filter, type Reading, withFilters } from "../data/reading.ts";
import { readText } from "../data/text.ts";
import { readModel } from "../language/model.ts";
import { assemble, type Loaded } from "./assemble.ts";
import { type AnalysisFile, readAnalysisFile } from "./file.ts";
import type { AnalysisFields, EvaluateSettings, SearchSettings, TableFields } from "./schema.ts";

/** Choices that replace the file's. Those that are undefined leave it as it is. */
export interface Overrides {
  /** Relative to the working directory. */
  data?: string;
  /** For that file, which need not be written as the analysis's own is. */
  read?: Reading;
  /** For the data, whichever file that is. */
  where?: Filter;
  except?: Filter;
  units?: string[];
  seed?: number;
  search?: Partial<SearchSettings>;
  evaluate?: Partial<EvaluateSettings>;
}

export function loadAnalysis(analysisPath: string, overrides: Overrides = {}): Loaded {
  const { fields: written, locate } = readAnalysisFile(analysisPath);
  const { data, units, seed } = overrides;
  const dataPath = data ?? beside(analysisPath, written.data.file);
  const file: AnalysisFile = {
    fields: {
      ...override(written, { seed }),
      title: written.title ?? path.parse(analysisPath).name,
      data: override(written.data, { units }),
      search: override(written.search, overrides.search),
      evaluate: override(written.evaluate, overrides.evaluate),
    },
    locate: (...keys) =>
      units && keys.join() === "data,units" ? { file: dataPath } : locate(...keys),
  };
  const model = readModel(readText(beside(analysisPath, written.model)));
  return assemble(file, model, (entry, values) => {
    const table =
      entry === file.fields.data && data !== undefined
        ? readTable(data, withFilters(overrides.read, overrides))
        : readTable(
            beside(analysisPath, entry.file),
            entry === file.fields.data
              ? withFilters(entry.read, overrides)
              : readingOf(entry, written),
          );
    return inLongForm(table, entry, values);
  });
}

/** Covariates that are in the data's file are read as it is, unless they say otherwise. */
export function readingOf(entry: TableFields, { data }: AnalysisFields): Reading | undefined {
  return entry.read ?? (entry.file === data.file ? data.read : undefined);
}

/** Where a file that an analysis names is. */
export function beside(analysisPath: string, name: string): string {
  return path.isAbsolute(name) ? name : path.join(path.dirname(analysisPath), name);
}

function override<Fields extends object>(fields: Fields, changes: Partial<Fields> = {}): Fields {
  return {
    ...fields,
    ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)),
  };
}
