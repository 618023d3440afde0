<script lang="ts">
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import { callOnce } from "../../state/api.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Horizon from "./Horizon.svelte";
  import Request from "./Request.svelte";

  const { entry }: { entry: HistoryEntry } = $props();
  const { project } = useWorkspace();
  const choices = new Query("outlookChoices", () => ({ project, run: entry.id }));
  // They follow the data until they are typed over.
  let origins = $derived(choices.value?.sweep.origins ?? 1);
  let horizon = $derived(choices.value?.sweep.horizon ?? 1);
  let isRefitted = $state(true);
</script>

<Request
  {entry}
  action="Backtest"
  start={(source) =>
    callOnce("startBacktest", { ...source, origins, horizon, refit: isRefitted && undefined })}
>
  {#snippet fields()}
    <label class="row">
      <span class="muted">Origins</span><input
        type="number"
        required
        min="1"
        bind:value={origins}
      />
    </label>
    <Horizon period={choices.value?.period} bind:value={horizon} />
    <label class="row tight">
      <input type="checkbox" bind:checked={isRefitted} />Refit at each origin
    </label>
  {/snippet}
  <p class="muted small">
    It forecasts from earlier times, and scores those forecasts against what came. Without refitting
    it is quicker, but the parameters have seen what they are scored on.
  </p>
</Request>
