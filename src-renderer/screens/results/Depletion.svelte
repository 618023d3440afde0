<script lang="ts">
  import { depletionPlot } from "../../../src-main/presentation/figures/depletion.ts";
  import Figure from "../../charts/Figure.svelte";
  import Legend from "../../charts/Legend.svelte";
  import Problems from "../../components/Problems.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const { run, start }: { run: number; start: number } = $props();
  const { project } = useWorkspace();
  const query = new Query("checkDepletion", () => ({ project, run, start }));
  const plots = $derived(query.value ? [depletionPlot(query.value)] : []);
</script>

<section class="card stack" aria-label="Depletion">
  <div class="row">
    <h2 class="grow">Parameter particles left after a pass</h2>
    <Legend {plots} />
  </div>
  <Problems problems={query.problems} />
  {#if query.value}<Figure height={240} plot={plots[0]} />{/if}
  <p class="muted small">
    PIF resamples a unit's own parameters while it filters all the later units, so the early ones
    keep few values. MPIF leaves them be.
  </p>
</section>
