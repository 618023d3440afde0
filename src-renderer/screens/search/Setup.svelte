<script lang="ts">
  import Play from "@lucide/svelte/icons/play";
  import { runName } from "../../../src-main/problems/wording.ts";
  import type { Preset } from "../../../src-main/views/presets.ts";
  import { describeSize, formatBytes, formatWait } from "../../components/format.ts";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import { call } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import ClusterDialog from "../queue/ClusterDialog.svelte";
  import Details from "./Details.svelte";
  import Obstacles from "./Obstacles.svelte";

  const METHODS = [
    [
      "mpif",
      "MPIF",
      "Marginalized panel iterated filter. The better choice whenever some parameters are specific to units.",
    ],
    [
      "pif",
      "PIF",
      "The earlier panel iterated filter, for comparison. It loses ground as the units grow in number.",
    ],
  ];

  const workspace = useWorkspace();
  const { project, queue } = workspace;
  const { search, evaluate } = $derived(workspace.draft);
  const isReady = $derived(Boolean(workspace.review.value?.size));
  const presets = new Query("presets", () => ({}));
  // A trial beside a running search would measure the contest between them.
  const costs = new Query(
    "estimateCosts",
    () => (isReady && queue.value && !queue.isAtWork ? { project } : undefined),
    { key: () => workspace.review.value && workspace.saved },
  );
  const known = $derived(isReady && costs.problems.length === 0 ? costs.value : undefined);
  let isStarting = $state(false);
  let isSending = $state(false);

  function isChosen(preset: Preset): boolean {
    const holds = (values: object, part: object): boolean =>
      Object.entries(part).every(([key, value]) => Reflect.get(values, key) === value);
    return (
      holds(search, preset.search) && holds(evaluate, preset.evaluate) && evaluate.at.length === 0
    );
  }

  function choose(preset: Preset): void {
    Object.assign(search, preset.search);
    Object.assign(evaluate, preset.evaluate, { at: [] });
  }

  async function start(): Promise<void> {
    isStarting = true;
    try {
      await workspace.flush();
      workspace.show(await call("startSearch", { project }));
    } finally {
      isStarting = false;
    }
  }
</script>

<Page title="Search" lead="Look for the parameter values that make the data most likely.">
  <Obstacles />
  <fieldset>
    <legend><h2>Effort</h2></legend>
    <div class="options">
      {#each presets.value ?? [] as preset, index (preset.name)}
        {@const seconds = known?.presets[index].seconds}
        <label class="choice">
          <span class="row">
            <input
              type="radio"
              name="effort"
              checked={isChosen(preset)}
              onchange={() => choose(preset)}
            />
            <strong class="grow">{preset.name}</strong>
            {#if seconds}about {formatWait(seconds)}{/if}
          </span>
          <span class="muted grow">{preset.purpose}</span>
          <span class="muted small">{describeSize(preset.search)}</span>
        </label>
      {/each}
    </div>
  </fieldset>
  <fieldset>
    <legend><h2>Method</h2></legend>
    <div class="options">
      {#each METHODS as [value, name, meaning] (value)}
        <label class="choice">
          <span class="row">
            <input type="radio" name="method" {value} bind:group={search.method} />
            <strong>{name}</strong>
            {#if value === "mpif"}<span class="badge good">Recommended</span>{/if}
          </span>
          <span class="muted">{meaning}</span>
        </label>
      {/each}
    </div>
  </fieldset>
  <Details isCustom={presets.value?.every((preset) => !isChosen(preset)) ?? false} />
  <Problems problems={known?.warnings ?? []} />
  <div class="card row launch">
    <div class="grow" aria-live="polite">
      {#if queue.running}
        <strong>{runName(queue.running)} is running, so this search will wait its turn</strong>
        <p><a href={workspace.href("search", queue.running.id)}>Watch it</a></p>
      {:else if known?.draft.seconds}
        <strong>
          About {formatWait(known.draft.seconds)}, and {formatBytes(known.draft.bytes)} of memory for
          the particles
        </strong>
        <p class="muted">
          From a short trial of your model on this computer. You can keep working, and pause at any
          time.
        </p>
      {:else if isReady && costs.isLoading}
        <p class="muted">Timing your model on this computer…</p>
      {:else}
        <p class="muted">The time and memory are measured once the analysis can run.</p>
      {/if}
    </div>
    <button class="large" disabled={!isReady} onclick={() => (isSending = true)}>
      Run on a cluster…
    </button>
    <button class="primary large" disabled={!isReady || isStarting} onclick={() => act(start)}>
      <Play size={15} />{queue.running ? "Add to the queue" : "Start search"}
    </button>
  </div>
</Page>
{#if isSending}<ClusterDialog onclose={() => (isSending = false)} />{/if}

<style>
  legend {
    margin-bottom: 6px;
    padding: 0;
  }
  .options {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: 12px;
  }
  .launch {
    min-height: 68px;
  }
  strong {
    font-weight: 600;
  }
</style>
