/** What a forecast hub takes, from its `tasks.json` in the hubverse's format. */

import { z } from "zod";
import { fail } from "../../common/problem.ts";
import { listNames, suggest } from "../../common/wording.ts";

const values = z
  .array(z.union([z.string(), z.number()]))
  .nullish()
  .transform((given) => given ?? []);

const choices = z
  .object({ required: values, optional: values })
  .transform(({ required, optional }) => ({ required, allowed: [...required, ...optional] }));

const quantileSchema = z.object({
  output_type_id: choices,
  value: z.object({
    type: z.string(),
    minimum: z.number().optional(),
    maximum: z.number().optional(),
  }),
});

const targetSchema = z.object({
  target_id: z.string(),
  target_keys: z.record(z.string(), z.string()).nullish(),
  is_step_ahead: z.boolean(),
  time_unit: z.string().optional(),
});

const roundSchema = z.object({
  round_id_from_variable: z.boolean(),
  round_id: z.string(),
  model_tasks: z.array(
    z.object({
      task_ids: z.record(z.string(), choices),
      output_type: z.object({ quantile: quantileSchema.optional() }),
      target_metadata: z.array(targetSchema),
    }),
  ),
});

export type Choices = z.output<typeof choices>;

/** Quantiles of one target, some periods ahead. */
export interface HubTask {
  target: z.output<typeof targetSchema>;
  /** By column, in the hub's order. */
  ids: Record<string, Choices>;
  quantile: z.output<typeof quantileSchema>;
  /** The column of the date that horizons count from, if there is one. */
  dateColumn?: string;
  /** Those that a file may be named by. */
  dates: string[];
}

/** One for each of the rounds that ask for the target. It need be `named` only if there are several. */
export function readHubTasks(
  { file, text }: { file: string; text: string },
  named?: string,
): HubTask[] {
  let rounds: z.output<typeof roundSchema>[];
  try {
    ({ rounds } = z.object({ rounds: z.array(roundSchema) }).parse(JSON.parse(text)));
  } catch {
    const suggestion = "Give the hub's own `hub-config/tasks.json`.";
    fail("bad-hub", "This is not a hub's list of tasks.", { file }, suggestion);
  }
  const tasks = rounds.flatMap(({ round_id: id, round_id_from_variable: isColumn, model_tasks }) =>
    model_tasks.flatMap(({ task_ids: ids, output_type: { quantile }, target_metadata }) => {
      const dateColumn = [...(isColumn ? [id] : []), "reference_date", "origin_date"].find(
        (name) => name in ids,
      );
      const dates = isColumn && id in ids ? ids[id].allowed.map(String) : [id];
      return target_metadata.flatMap((target) =>
        quantile && target.is_step_ahead ? { target, ids, quantile, dateColumn, dates } : [],
      );
    }),
  );
  const targets = [...new Set(tasks.map(({ target }) => target.target_id))];
  if (targets.length === 0) {
    fail("bad-hub", "This hub asks for no quantiles of coming periods.", { file });
  }
  const chosen = named ?? (targets.length === 1 ? targets[0] : undefined);
  if (chosen === undefined || !targets.includes(chosen)) {
    const message = `This hub takes quantiles of ${listNames(targets)}${chosen ? `, and not of \`${chosen}\`` : ""}.`;
    fail(
      "bad-hub",
      message,
      { file },
      suggest(chosen ?? "", targets, "Say which target is forecast."),
    );
  }
  return tasks.filter(({ target }) => target.target_id === chosen);
}
