/** Typed requests to the handler. A refusal is thrown as a `ProblemError`. */

import type { Procedures } from "../../src-main/fronts/app/procedures.ts";
import { fail, type Problem, ProblemError } from "../../src-main/common/problem.ts";
import type { TakenIn } from "../../src-main/workspace/tables.ts";

export type Name = keyof Procedures;
export type Input<Of extends Name> = Parameters<Procedures[Of]["run"]>[0];
export type Output<Of extends Name> = Awaited<ReturnType<Procedures[Of]["run"]>>;

export function call<Of extends Name>(name: Of, input: Input<Of>): Promise<Output<Of>> {
  return post(name, JSON.stringify(input));
}

const underway = new Map<string, Promise<unknown>>();

/** For what begins a run. Asking again before the answer has come does not begin another. */
export function callOnce<Of extends Name>(name: Of, input: Input<Of>): Promise<Output<Of>> {
  const key = JSON.stringify([name, input]);
  const answer = underway.get(key) ?? call(name, input).finally(() => underway.delete(key));
  underway.set(key, answer);
  return answer as Promise<Output<Of>>;
}

export async function storeTable(
  project: string,
  name: string,
  file: Blob,
  values: string,
): Promise<TakenIn> {
  const bytes = await file
    .arrayBuffer()
    .catch(() => fail("unreadable-file", "This cannot be read as a file.", { file: name }));
  return post(`storeTable?${new URLSearchParams({ project, name, values }).toString()}`, bytes);
}

async function post<Answer>(route: string, body: BodyInit): Promise<Answer> {
  const response = await fetch(`api/${route}`, { method: "POST", body }).catch(() => undefined);
  if (!response?.headers.get("Content-Type")?.includes("json")) {
    fail(
      "unreachable",
      "Panelfit is not answering.",
      {},
      "If it has been closed, start it again and open its new address.",
    );
  }
  if (response.ok) return (await response.json()) as Answer;
  throw new ProblemError(((await response.json()) as { problems: Problem[] }).problems);
}
