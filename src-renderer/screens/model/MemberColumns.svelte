<!-- @component Which of a table's columns name the members of an array's groups. -->
<script lang="ts">
  import {
    groupHeadingsOf,
    own,
    storedTable,
  } from "../../../src-main/input/analysis/draft-sources.ts";
  import type { TableEntry } from "../../../src-main/input/analysis/draft.ts";
  import type { ModelArray } from "../../../src-main/input/language/groups.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const { array, entry, column }: { array: ModelArray; entry: TableEntry; column: string } =
    $props();
  const { draft } = useWorkspace();
  const header = $derived(storedTable(draft, entry)?.header ?? []);
  const headings = $derived(groupHeadingsOf(entry) ?? {});
  // A matrix has two columns for one group.
  const axes = $derived(
    array.groups.map((group, place) => ({
      name: group.name,
      nth: array.groups.slice(0, place).filter((other) => other === group).length,
    })),
  );

  function chosenFor(name: string): string[] {
    return [
      own(headings, name) ??
        header.find((heading) => heading.toLowerCase() === name.toLowerCase()) ??
        [],
    ].flat();
  }

  function choose(name: string, nth: number, heading: string): void {
    const chosen = Array.from({ length: Math.max(nth + 1, chosenFor(name).length) }, (_, place) =>
      place === nth ? heading : (chosenFor(name).at(place) ?? heading),
    );
    Object.assign(entry, { groups: { ...headings, [name]: chosen.length > 1 ? chosen : heading } });
  }
</script>

{#if header.includes(column)}
  <div class="row wrap">
    {#each axes as { name, nth }, place (place)}
      {@const chosen = chosenFor(name).at(nth)}
      <label class="field grow">
        <span>Its {nth > 0 ? "second" : ""} <code>{name}</code> is named in</span>
        <select
          aria-invalid={!chosen}
          value={chosen ?? ""}
          onchange={({ currentTarget }) => choose(name, nth, currentTarget.value)}
        >
          <option value="" disabled>Choose a column…</option>
          {#each new Set(header.filter((heading) => heading && heading !== column)) as heading (heading)}<option>
              {heading}
            </option>{/each}
        </select>
      </label>
    {/each}
  </div>
{:else}
  <p class="muted small">It has a column for each member.</p>
{/if}
