<!-- @component Which units to use, as a list to tick. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { SvelteSet } from "svelte/reactivity";
  import { countOf } from "../../../src-main/common/wording.ts";
  import Dialog from "../../components/Dialog.svelte";
  import Pager from "../../components/Pager.svelte";
  import { Paging } from "../../state/paging.svelte.ts";

  interface Props {
    units: string[];
    chosen?: string[];
    /** With nothing, if it was cancelled. */
    onanswer: (chosen?: string[]) => void;
  }

  const { units, chosen, onanswer }: Props = $props();
  const ticked = new SvelteSet(untrack(() => chosen));
  const paging = new Paging(() => units, 60);
  const kept = $derived(units.filter((unit) => ticked.has(unit)));
</script>

<Dialog
  title="Tick the units to use"
  choices={[kept.length > 0 ? `Use ${countOf(kept.length, "unit")}` : "Use all"]}
  onanswer={(answer) => onanswer(answer ? (kept.length > 0 ? kept : units) : undefined)}
>
  <div class="row wrap tight">
    <button
      type="button"
      class="quiet"
      onclick={() => paging.matches.forEach((unit) => ticked.add(unit))}
    >
      Tick {paging.search ? "these" : "all"}
    </button>
    <button type="button" class="quiet" onclick={() => ticked.clear()}>Untick all</button>
    <span class="grow"></span>
    <Pager {paging} />
  </div>
  <div class="units">
    {#each paging.shown as unit (unit)}
      <label class="row tight" title={unit}>
        <input
          type="checkbox"
          checked={ticked.has(unit)}
          onchange={() => ticked.delete(unit) || ticked.add(unit)}
        />
        <span class="clip">{unit}</span>
      </label>
    {/each}
  </div>
</Dialog>

<style>
  .units {
    columns: 3;
  }
  label {
    min-height: 24px;
    break-inside: avoid;
  }
</style>
