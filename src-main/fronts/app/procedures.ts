/** All that the renderer can ask for. Each is `POST api/NAME`, with JSON in and out. */

import { existsSync } from "node:fs";
import { z } from "zod";
import { draftSchema, storedTableSchema, tableEntrySchema } from "../../input/analysis/draft.ts";
import { cellAt } from "../../input/data/table.ts";
import { fail } from "../../common/problem.ts";
import { isLocked } from "../../project/lock.ts";
import { deleteRun, labelRun } from "../../project/runs.ts";
import { VERSION } from "../../project/version.ts";
import { spareCores } from "../../runs/queue/aside.ts";
import {
  simulateDraft,
  simulateDraftStarts,
  simulateEstimate,
} from "../../presentation/views/bands.ts";
import { outlineData } from "../../presentation/views/data.ts";
import { listHistory } from "../../presentation/views/history.ts";
import { listValues, viewPreparation } from "../../presentation/views/preparation.ts";
import { estimateSearch } from "../../presentation/views/costs.ts";
import { describeRun, listUnitEstimates, pageTraces } from "../../presentation/views/results.ts";
import { keepUnits, observedSeries } from "../../presentation/views/series.ts";
import { EXAMPLES, listTemplates } from "../../workspace/catalogue.ts";
import { storeCounts } from "../../workspace/line-lists.ts";
import { previewPanel } from "../../workspace/preview.ts";
import { draftOfRun } from "../../workspace/restore.ts";
import { reviewDraft } from "../../workspace/review.ts";
import { loadTable } from "../../workspace/tables.ts";
import { MEASURES, tailorTemplate } from "../../workspace/tailor.ts";
import { exportAnalysis } from "../../workspace/transfer.ts";
import { THEMES } from "./desktop.ts";
import { listFolder } from "./folders.ts";
import {
  changePreferences,
  projectsFolder,
  readPreferences,
  rememberProject,
} from "./preferences.ts";
import { id, inProject, path, procedure, start } from "./procedure.ts";
import {
  createEmptyProject,
  createProjectFrom,
  draftOf,
  enterProject,
  freePath,
  storeDraft,
} from "./projects.ts";
import { predictionProcedures } from "./prediction-procedures.ts";
import { queueProcedures } from "./queue-procedures.ts";
import { resultProcedures } from "./result-procedures.ts";

const units = z.array(z.string()).max(100);
const table = { tables: z.array(storedTableSchema), entry: tableEntrySchema };
const column = z.string().optional();

export const procedures = {
  home: procedure({}, () => {
    const { theme, recent } = readPreferences();
    return {
      version: VERSION,
      theme,
      recent: recent.map((entry) => ({
        ...entry,
        isThere: existsSync(entry.path),
        isRunning: isLocked(entry.path),
      })),
      folder: projectsFolder(),
      newPath: freePath("Untitled"),
      examples: EXAMPLES,
    };
  }),
  setTheme: procedure({ theme: z.enum(THEMES) }, changePreferences),
  forgetProject: procedure({ path }, (input) => rememberProject(input.path)),
  listFolder: procedure({ path }, (input) => listFolder(input.path)),
  createProject: procedure({ path }, (input) => createEmptyProject(input.path)),
  importAnalysis: procedure({ path }, (input) => createProjectFrom(input.path)),
  openExample: procedure({ name: z.string() }, ({ name }) => {
    const example = EXAMPLES.find((candidate) => candidate.name === name);
    if (!example) fail("bad-request", `There is no example \`${name}\`.`);
    return createProjectFrom(example.file, name);
  }),
  listTemplates: procedure({}, listTemplates),

  openDraft: inProject({}, enterProject, "check"),
  storeDraft: inProject({ draft: draftSchema, revision: z.int() }, storeDraft),
  exportAnalysis: inProject({ folder: path }, (project, { folder }) =>
    exportAnalysis(project, draftOf(project), folder),
  ),
  readHeader: inProject(
    table,
    (project, { tables, entry }) => loadTable(project, tables, entry).header,
  ),
  readRows: inProject(table, (project, { tables, entry }) => {
    const read = loadTable(project, tables, entry);
    return Array.from({ length: read.size }, (_, row) =>
      read.header.map((_, index) => cellAt(read, row, index)),
    );
  }),
  review: inProject({}, (project) => reviewDraft(project, draftOf(project))),
  outlineData: inProject({}, (project) => outlineData(project, draftOf(project))),
  preparation: inProject({ unit: column }, (project, { unit }) =>
    viewPreparation(project, draftOf(project), unit),
  ),
  listValues: inProject({ file: z.string(), heading: z.string() }, (project, { file, heading }) =>
    listValues(project, draftOf(project), file, heading),
  ),
  storeCounts: inProject({ file: z.string() }, (project, { file }) =>
    storeCounts(project, draftOf(project), file),
  ),
  dataSeries: inProject(
    {
      units,
      column: z.string(),
      covariate: z.object({ table: z.string(), column: z.string() }).optional(),
    },
    (project, input) => {
      const { panel } = previewPanel(project, draftOf(project), input.column, input.covariate);
      return observedSeries(keepUnits(panel, input.units));
    },
  ),
  simulateDraft: inProject(
    { units, column, values: z.record(z.string(), z.number()) },
    (project, input) => simulateDraft(project, draftOf(project), input.values, input),
  ),
  tailorTemplate: inProject({ measures: z.array(z.enum(MEASURES)) }, (project, { measures }) =>
    tailorTemplate(project, draftOf(project), measures),
  ),
  simulateStarts: inProject({ units, column }, (project, input) =>
    simulateDraftStarts(project, draftOf(project), input),
  ),
  estimateSearch: inProject({}, (project) => estimateSearch(project, draftOf(project))),

  ...queueProcedures,
  ...resultProcedures,
  ...predictionProcedures,

  history: inProject({}, (project) => listHistory(project, draftOf(project))),
  labelRun: inProject(
    { run: id, name: z.string().optional(), note: z.string().optional() },
    (project, input) => labelRun(project, input.run, input),
  ),
  deleteRun: inProject({ run: id }, (project, { run }) => deleteRun(project, run)),
  restoreRun: inProject({ run: id }, (project, { run }) =>
    draftOfRun(project, run, draftOf(project)),
  ),
  describeRun: inProject({ run: id }, (project, { run }) => describeRun(project, run)),
  estimatesOfStart: inProject({ run: id, start }, (project, input) =>
    listUnitEstimates(project, input.run, input),
  ),
  estimatesInUnit: inProject({ run: id, unit: z.string() }, (project, input) =>
    listUnitEstimates(project, input.run, input),
  ),
  traces: inProject(
    { run: id, unit: z.string(), cursor: z.int() },
    (project, { run, unit, cursor }) => pageTraces(project, run, unit, cursor),
  ),
  simulateEstimate: inProject({ run: id, start, units, column }, (project, input) =>
    simulateEstimate(project, input.run, input.start, input, { threads: spareCores(project) }),
  ),
};

export type Procedures = typeof procedures;
