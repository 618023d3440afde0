<script lang="ts">
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import { callOnce } from "../../state/api.ts";
  import Request from "./Request.svelte";

  const { entry }: { entry: HistoryEntry } = $props();
</script>

<Request
  {entry}
  action="Estimate hidden states"
  start={(source) => callOnce("startStates", source)}
>
  {#snippet fields()}
    <p class="muted">
      What was not seen, such as true infections and susceptibles, given all the data.
    </p>
  {/snippet}
</Request>
