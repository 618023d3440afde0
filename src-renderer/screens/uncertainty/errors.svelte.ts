import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
import { Query } from "../../state/query.svelte.ts";
import { useWorkspace } from "../../state/workspace.svelte.ts";

/** A run's standard errors, which are asked for again when a run that measures them ends. */
export class Errors {
  readonly measurers: HistoryEntry[];
  readonly query: Query<"uncertainty">;

  constructor(entry: () => HistoryEntry) {
    const { project, history } = useWorkspace();
    this.measurers = $derived(
      history.value?.filter(({ measures }) => measures === entry().id) ?? [],
    );
    this.query = new Query("uncertainty", () => ({ project, run: entry().id }), {
      key: () => [entry(), ...this.measurers].map(({ status }) => status),
    });
  }
}
