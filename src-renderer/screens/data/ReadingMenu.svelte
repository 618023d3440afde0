<!-- @component A choice for one key of a table's reading. -->
<script lang="ts">
  interface Props {
    label: string;
    value: unknown;
    options: Record<string, string>;
    /** What holds when nothing is chosen. */
    unset: string;
    onchoose: (value: string | undefined) => void;
  }

  const { label, value, options, unset, onchoose }: Props = $props();
</script>

<label class="field">
  <span>{label}</span>
  <select
    value={value ?? ""}
    onchange={({ currentTarget }) => onchoose(currentTarget.value || undefined)}
  >
    <option value="">{unset}</option>
    {#each Object.entries(options) as [option, text] (option)}<option value={option}>
        {text}
      </option>{/each}
  </select>
</label>
