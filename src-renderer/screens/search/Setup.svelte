<script lang="ts">
  import Play from "@lucide/svelte/icons/play";
  import { secondsIn } from "../../../src-main/input/analysis/duration.ts";
  import { PRESETS, withTime } from "../../../src-main/input/analysis/presets.ts";
  import { isAutomatic } from "../../../src-main/input/analysis/sizes.ts";
  import { runName } from "../../../src-main/common/wording.ts";
  import { formatBytes, formatWait } from "../../components/format.ts";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import { callOnce } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import ClusterDialog from "../queue/ClusterDialog.svelte";
  import Details from "./Details.svelte";
  import Obstacles from "./Obstacles.svelte";

  const TIMES: { name: string; purpose: string; time?: string }[] = [
    { name: "Automatic", purpose: "As long as a problem of this size usually needs." },
    ...PRESETS,
  ];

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
  const { search } = $derived(workspace.draft);
  const isReady = $derived(Boolean(workspace.review.value?.size));
  const choosesSizes = $derived(isAutomatic(workspace.draft));
  // A trial beside a running search would measure the contest between them.
  const costs = new Query(
    "estimateSearch",
    () => (isReady && queue.value && !queue.isAtWork ? { project } : undefined),
    { key: () => workspace.review.value && workspace.saved },
  );
  const known = $derived(isReady && costs.problems.length === 0 ? costs.value : undefined);
  let isStarting = $state(false);
  let isSending = $state(false);

  const chosen = $derived(
    choosesSizes ? TIMES.find(({ time }) => time === search.time) : undefined,
  );

  async function start(): Promise<void> {
    isStarting = true;
    try {
      await workspace.flush();
      workspace.show(await callOnce("startSearch", { project }));
    } finally {
      isStarting = false;
    }
  }
</script>

<Page title="Search" lead="Look for the parameter values that make the data most likely.">
  <Obstacles />
  <fieldset>
    <legend>
      <h2>Time</h2>
      <p class="muted">The search stops sooner if it has reached the top.</p>
    </legend>
    <div class="options">
      {#each TIMES as option (option.name)}
        <label class="choice">
          <span class="row">
            <input
              type="radio"
              name="time"
              checked={option === chosen}
              onchange={() =>
                Object.assign(workspace.draft, withTime(workspace.draft, option.time))}
            />
            <strong class="grow">{option.name}</strong>
            {#if option.time}{formatWait(secondsIn(option.time) ?? NaN)}{/if}
          </span>
          <span class="muted">{option.purpose}</span>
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
  <Details isCustom={!chosen} />
  <Problems problems={known?.warnings ?? []} />
  <div class="card row launch">
    <div class="grow" aria-live="polite">
      {#if queue.running}
        <strong>{runName(queue.running)} is running, so this search will wait its turn</strong>
        <p><a href={workspace.href("search", queue.running.id)}>Watch it</a></p>
      {:else if known?.draft.seconds}
        <strong>
          {choosesSizes ? "Up to about" : "About"}
          {formatWait(known.draft.seconds)}, and {formatBytes(known.draft.bytes)} of memory for the particles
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
</style>
