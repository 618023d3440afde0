<script lang="ts">
  import NumberInput from "../../components/NumberInput.svelte";
  import { hasError, problemsAt, useWorkspace } from "../../state/workspace.svelte.ts";

  const LIMITS = [
    ["from", "Use times from", "The first"],
    ["to", "Up to", "The last"],
    ["t0", "Process starts at", "One interval earlier"],
  ] as const;

  const { isDated }: { isDated: boolean } = $props();
  const workspace = useWorkspace();
  const { data } = $derived(workspace.draft);
</script>

{#if isDated}
  <label class="field">
    <span>Model's rates are per</span>
    <select bind:value={data.time_unit}>
      {#each ["day", "week", "year"] as unit (unit)}<option>{unit}</option>{/each}
    </select>
  </label>
{:else}
  <span></span>
{/if}
{#each LIMITS as [key, label, placeholder] (key)}
  <label class="field">
    <span>{label}</span>
    <NumberInput
      isTime
      {placeholder}
      title={(isDated ? "A date, such as 2020-01-31" : "A time") +
        (key === "t0" ? ", or the column that has each unit's" : "")}
      value={data[key]}
      aria-invalid={hasError(problemsAt(workspace.problemsOf("data"), "data", key))}
      onenter={(value) => (data[key] = value)}
    />
  </label>
{/each}
