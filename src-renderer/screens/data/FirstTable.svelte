<script lang="ts">
  import Upload from "@lucide/svelte/icons/upload";
  import FileButton from "./FileButton.svelte";

  const SAMPLE = [
    ["Ashby", "2024-01-01", "12"],
    ["Ashby", "2024-01-08", "NA"],
    ["Bexley", "2024-01-01", "3"],
  ];

  const { isDragging, onpick }: { isDragging: boolean; onpick: (file: File) => void } = $props();
</script>

<section class={["card stack", { isDragging }]}>
  <Upload size={28} strokeWidth={1.5} />
  <h2>Drop a table of cases here</h2>
  <FileButton kind="primary large" {onpick}>Choose a file…</FileButton>
  <p class="muted">
    A workbook, a text table, or a Stata, Parquet or JSON file, with a row for each unit and time as
    below, a column to each unit, or a row for each case. A unit is whatever has a series of its
    own: a town, a farm, a patient. The project keeps a copy of the file.
  </p>
  <table aria-label="How a table is laid out">
    <thead><tr><th>town</th><th>date</th><th class="number">cases</th></tr></thead>
    <tbody class="muted">
      {#each SAMPLE as [town, date, cases] (town + date)}
        <tr><td>{town}</td><td>{date}</td><td class="number">{cases}</td></tr>
      {/each}
    </tbody>
  </table>
</section>

<style>
  section {
    flex: 1;
    align-items: center;
    justify-content: center;
    gap: 14px;
    border: 1.5px dashed var(--edge);
  }
  .isDragging {
    border-color: var(--accent);
    background: var(--accent-wash);
  }
  h2 {
    font-size: 16px;
  }
  p {
    max-width: 460px;
    margin-top: 18px;
    text-align: center;
  }
  table {
    width: 280px;
  }
</style>
