<!-- @component A labelled choice among names, which shows only when there is something to choose. -->
<script lang="ts">
  interface Props {
    label: string;
    options: string[];
    /** What some of them mean. */
    meanings?: Record<string, string>;
    value: string | undefined;
  }

  let { label, options, meanings = {}, value = $bindable() }: Props = $props();
</script>

{#if options.length > 1}
  <label class="row">
    <span class="muted">{label}</span>
    <select {value} onchange={({ currentTarget }) => (value = currentTarget.value)}>
      {#each options as option, index (index)}<option value={option}>
          {Object.hasOwn(meanings, option) ? `${option}: ${meanings[option]}` : option}
        </option>{/each}
    </select>
  </label>
{/if}

<style>
  span {
    white-space: nowrap;
  }
  select {
    max-width: 190px;
  }
</style>
