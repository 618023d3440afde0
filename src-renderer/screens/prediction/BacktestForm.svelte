<script lang="ts">
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import { call } from "../../state/api.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Horizon from "./Horizon.svelte";
  import Request from "./Request.svelte";

  const { entry }: { entry: HistoryEntry } = $props();
  const { project } = useWorkspace();
  const choices = new Query("outlookChoices", () => ({ project, run: entry.id }));
  const design = $state({ origins: 8, horizon: 4, refit: false });
</script>

<Request
  {entry}
  action="Backtest"
  start={(source) => call("startBacktest", { ...source, ...design })}
>
  {#snippet fields()}
    <label class="row">
      <span class="muted">Origins</span><input
        type="number"
        required
        min="1"
        bind:value={design.origins}
      />
    </label>
    <Horizon period={choices.value?.period} bind:value={design.horizon} />
    <label class="row tight">
      <input type="checkbox" bind:checked={design.refit} />Refit at each origin
    </label>
  {/snippet}
  <p class="muted small">
    It forecasts from earlier times, and scores those forecasts against what came. Refitting takes
    longer, but keeps the later data from the parameters.
  </p>
</Request>
