<!-- @component The numbers behind the presets. -->
<script lang="ts">
  import type { Entered } from "../../../src-main/input/analysis/draft.ts";
  import {
    EVALUATION,
    isAutomatic,
    isEvaluationAutomatic,
    SIZES,
  } from "../../../src-main/input/analysis/sizes.ts";
  import { parseNumber } from "../../../src-main/input/data/cells.ts";
  import Problems from "../../components/Problems.svelte";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Setting from "./Setting.svelte";

  const { isCustom }: { isCustom: boolean } = $props();
  const workspace = useWorkspace();
  const { draft } = $derived(workspace);
  const problems = $derived(workspace.problemsOf("search"));
  let isOpen = $state(false);

  $effect(() => {
    if (isCustom || problems.length > 0) isOpen = true;
  });

  function blankOf(size: keyof typeof SIZES): string {
    return isAutomatic(draft) ? "Automatic" : String(SIZES[size]);
  }

  /** Only a search that chooses its own sizes chooses the evaluation's. */
  function evaluationBlankOf(size: keyof typeof EVALUATION): string {
    const isChosen = isAutomatic(draft) && isEvaluationAutomatic(draft.evaluate);
    return isChosen ? "Automatic" : String(EVALUATION[size]);
  }

  function readList(text: Entered): Entered[] {
    return String(text)
      .split(/[,\s]+/)
      .filter(Boolean)
      .map((part) => parseNumber(part) ?? part);
  }
</script>

<details class="card" bind:open={isOpen}>
  <summary>
    <h2>Details</h2>
    {#if isCustom}<span class="badge accent">Your own settings</span>{/if}
  </summary>
  <div class="fields">
    <Setting
      label="Time"
      help="The most that the search may take, such as 90s, 30m or 2h."
      key="search.time"
      placeholder="Automatic"
      bind:value={() => draft.search.time, (time) => (draft.search.time = time?.toString())}
    />
    <Setting
      label="Starts"
      help="Separate searches. Give any size, and the search chooses none."
      key="search.starts"
      placeholder={blankOf("starts")}
      bind:value={draft.search.starts}
    />
    <Setting
      label="Iterations"
      help="Passes over the data. Add more if the traces still climb."
      key="search.iterations"
      placeholder={blankOf("iterations")}
      bind:value={draft.search.iterations}
    />
    <Setting
      label="Particles"
      help="Simulations run side by side. More give a steadier search."
      key="search.particles"
      placeholder={blankOf("particles")}
      bind:value={draft.search.particles}
    />
    <Setting
      label="Cooling"
      help="The walks shrink to this share of their size in 50 iterations."
      key="search.cooling"
      bind:value={draft.search.cooling}
    />
    <label class="field">
      <span>Algorithm</span>
      <select aria-label="Algorithm" bind:value={draft.search.algorithm}>
        <option value="refined">Refined</option>
        <option value="paper">As in the paper</option>
      </select>
      <span class="muted small">Refined climbs on from the best start by Newton steps.</span>
    </label>
    <label class="field">
      <span>Walks shrink</span>
      <select bind:value={draft.search.schedule}>
        <option value="geometric">Steadily (geometric)</option>
        <option value="hyperbolic">Ever slower (hyperbolic)</option>
      </select>
    </label>
    <Setting
      label="Evaluation particles"
      help="For the log-likelihood of each start's final estimate."
      key="evaluate.particles"
      placeholder={evaluationBlankOf("particles")}
      bind:value={draft.evaluate.particles}
    />
    <Setting
      label="Evaluation replicates"
      help="Repeats of that evaluation. They give its standard error."
      key="evaluate.replicates"
      placeholder={evaluationBlankOf("replicates")}
      bind:value={draft.evaluate.replicates}
    />
    <Setting
      label="Also evaluate at"
      help="Earlier iterations, such as 10, 25."
      key="evaluate.at"
      bind:value={
        () => draft.evaluate.at.join(", "), (text) => (draft.evaluate.at = readList(text))
      }
    />
    <Setting
      label="Seed"
      help="The same seed gives the same result."
      key="seed"
      bind:value={draft.seed}
    />
  </div>
  <Problems {problems} />
</details>

<style>
  details {
    padding-block: 10px;
  }
  summary {
    cursor: pointer;
  }
  h2 {
    display: inline;
    margin: 0 6px 0 4px;
  }
  .fields {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    gap: 12px 16px;
    margin: 12px 0 6px;
  }
</style>
