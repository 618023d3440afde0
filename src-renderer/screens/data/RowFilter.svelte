<!-- @component Adds a choice of rows, by what a column holds. -->
<script lang="ts">
  import { type Filter, filterWith, type Reading } from "../../../src-main/input/data/reading.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  interface Props {
    file: string;
    headings: string[];
    read: Record<string, unknown>;
    onreread: (reading: Reading) => void;
  }

  const { file, headings, read, onreread }: Props = $props();
  const { project } = useWorkspace();
  let key = $state<"where" | "except">("where");
  let heading = $state("");
  let value = $state<string>();
  const values = new Query("listValues", () => (heading ? { project, file, heading } : undefined));

  function add(event: SubmitEvent): void {
    event.preventDefault();
    if (value !== undefined) {
      onreread({ [key]: filterWith(read[key] as Filter | undefined, heading, [value]) });
    }
    value = undefined;
  }
</script>

<form class="row wrap" aria-label="Choose rows" onsubmit={add}>
  <select aria-label="Keep or leave out" bind:value={key}>
    <option value="where">Keep rows where</option>
    <option value="except">Leave out rows where</option>
  </select>
  <select aria-label="Column" bind:value={heading} onchange={() => (value = undefined)}>
    <option value="" disabled>Choose a column…</option>
    {#each headings as other (other)}<option>{other}</option>{/each}
  </select>
  <span class="muted">is</span>
  <select aria-label="Value" disabled={!heading || values.isLoading} bind:value>
    <option value={undefined} disabled>Choose a value…</option>
    {#each values.value ?? [] as other (other)}<option value={other}>
        {other || "(blank)"}
      </option>{/each}
  </select>
  <button disabled={value === undefined}>Add</button>
</form>

<style>
  select {
    max-width: 240px;
  }
</style>
