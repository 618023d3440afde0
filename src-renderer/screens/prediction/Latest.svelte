<!-- @component The newest run of one kind that looks on from a fit. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Prediction from "./Prediction.svelte";

  const CHARTED_HEIGHT = 300;

  const { run, kind }: { run: number; kind: string } = $props();
  const { history } = useWorkspace();
  const entry = $derived(
    history.value?.find(
      (other) => other.looksFrom === run && other.kind === kind && other.status !== "cancelled",
    ),
  );

  const isOutdated = $derived(
    kind !== "states" &&
      history.value?.some(
        ({ id, measures, status }) =>
          measures === run && status === "finished" && id > (entry?.id ?? Infinity),
      ),
  );

  const earlier = untrack(() => entry?.id);
  let place = $state<HTMLElement>();
  let height = $state(0);
  let shown: number | undefined;

  // One that has just been asked for comes into view when it has its charts.
  $effect(() => {
    if (!entry?.ended || [earlier, shown].includes(entry.id) || height < CHARTED_HEIGHT) return;
    shown = entry.id;
    place?.scrollIntoView({ block: "start" });
  });
</script>

{#if isOutdated}<p class="card">
    Standard errors have been measured since this {kind} was made. Ask for it again to include them.
  </p>{/if}
{#if entry}<div bind:this={place} bind:clientHeight={height}>
    {#key entry.id}<Prediction {entry} />{/key}
  </div>{/if}
