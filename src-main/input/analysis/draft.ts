/**
 * An analysis as the app's forms hold it and projects store it: the file's own keys, with the model's text
 * and the stored tables. Only its shape is checked here, so that an unfinished or mistaken one can be saved.
 */

import { z } from "zod";
import {
  type AnalysisFields,
  analysisSchema,
  type ColumnFields,
  type TableFields,
  tableSchema,
} from "./schema.ts";

/** A number, or else whatever was typed in its place. */
export type Entered = number | string;

/** Besides, text may be empty, and a pair may lack an end. */
type Unfinished<Value> = Value extends number
  ? Entered
  : Value extends [unknown, unknown]
    ? { [End in keyof Value]: Unfinished<Value[End]> | null }
    : { [Key in keyof Value]: Unfinished<Value[Key]> };

/** The check that goes with `Unfinished`. Defaults stay, so a draft that is older than a key gains it. */
function unfinished(schema: z.core.$ZodType): z.ZodType {
  if (schema instanceof z.ZodOptional) return unfinished(schema.unwrap()).optional();
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return unfinished(schema.unwrap()).prefault(() => structuredClone(schema.def.defaultValue));
  }
  if (schema instanceof z.ZodObject) return unfinishedObject(schema);
  if (schema instanceof z.ZodRecord) return z.record(z.string(), unfinished(schema.valueType));
  if (schema instanceof z.ZodArray) return z.array(unfinished(schema.element));
  if (schema instanceof z.ZodTuple) {
    return z.array(unfinished(schema.def.items[0]).nullable()).length(schema.def.items.length);
  }
  if (schema instanceof z.ZodUnion) {
    // An option that is transformed is a file's other way to write one of the rest.
    return z.union(schema.options.filter((one) => !(one instanceof z.ZodPipe)).map(unfinished));
  }
  if (schema instanceof z.ZodString) return z.string();
  const isChoice =
    schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral || schema instanceof z.ZodBoolean;
  return isChoice ? schema : z.union([z.number(), z.string()]);
}

function unfinishedObject({ def: { shape, catchall } }: z.ZodObject<z.ZodRawShape>): z.ZodObject {
  const known = z.object(
    Object.fromEntries(Object.entries(shape).map(([key, value]) => [key, unfinished(value)])),
  );
  return catchall instanceof z.ZodObject ? known.catchall(unfinished(catchall)) : known;
}

export const storedTableSchema = z.object({
  /** What a `file` key calls it. Names are unique within a draft. */
  name: z.string(),
  /** The project keeps its bytes under this. */
  digest: z.string(),
  /** As it is when read the draft's way, in long form. */
  header: z.array(z.string()),
});

export type StoredTable = z.infer<typeof storedTableSchema>;
export type TableEntry = Unfinished<TableFields>;
export type ColumnEntry = Unfinished<ColumnFields>;
export type ParameterEntry = Draft["parameters"][string];

export const tableEntrySchema = unfinished(tableSchema) as z.ZodType<TableEntry>;

export interface Draft extends Unfinished<Omit<AnalysisFields, "model" | "covariates">> {
  title: string;
  model: { file: string; text: string };
  /** A section whose `file` is not stored holds settings that wait for a table. */
  covariates: TableEntry[];
  tables: StoredTable[];
  /** A template that has been taken, and waits for its inputs to be made to their measure. */
  untailored?: string;
}

export const draftSchema = unfinishedObject(analysisSchema).extend({
  title: z.string(),
  model: z.object({ file: z.string(), text: z.string() }),
  tables: z.array(storedTableSchema),
  untailored: z.string().optional(),
}) as z.ZodType as z.ZodType<Draft, object>;

export function emptyDraft(title: string): Draft {
  return draftSchema.parse({
    title,
    model: { file: "model.model", text: "" },
    data: { file: "", time_unit: "day" },
    tables: [],
  });
}
