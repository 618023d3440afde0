/** The routes that take and give a draft in its first form. The app uses none of them. This file is frozen. */

import { z } from "zod";
import { draftSchema, storedTableSchema } from "../../input/analysis/draft.ts";
import {
  fromReleased,
  releasedParameters,
  releasedSchema,
  toReleased,
} from "../../input/analysis/released-draft.ts";
import { readingSchema } from "../../input/analysis/schema.ts";
import { listTemplates } from "../../workspace/catalogue.ts";
import { draftOfRun } from "../../workspace/restore.ts";
import { loadTable } from "../../workspace/tables.ts";
import { id, inProject, procedure } from "./procedure.ts";
import { draftOf, enterProject, storeDraft } from "./projects.ts";

const key = z.union([z.string(), z.literal(false)]).optional();
const table = storedTableSchema.extend({ read: readingSchema.optional() });

export const releasedProcedures = {
  openProject: inProject(
    {},
    (project) => {
      const { draft, revision } = enterProject(project);
      return { draft: toReleased(draft), revision };
    },
    "check",
  ),
  saveDraft: inProject(
    { draft: releasedSchema.transform(fromReleased).pipe(draftSchema), revision: z.int() },
    storeDraft,
  ),
  draftOfRun: inProject({ run: id }, (project, { run }) =>
    toReleased(draftOfRun(project, run, draftOf(project))),
  ),
  readTable: inProject(
    { choice: z.object({ table, unit: key, time: key }) },
    (project, { choice: { table, ...keys } }) =>
      loadTable(project, [table], { file: table.name, read: table.read, ...keys }).header,
  ),
  templates: procedure({}, () =>
    listTemplates().map((one) => ({ ...one, parameters: releasedParameters(one.parameters) })),
  ),
};
