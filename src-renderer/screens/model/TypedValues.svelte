<!-- @component A covariate's value in each unit, typed or pasted. -->
<script lang="ts">
  import { SvelteMap } from "svelte/reactivity";
  import Dialog from "../../components/Dialog.svelte";

  interface Props {
    name: string;
    units: string[];
    /** With nothing, if it was cancelled. */
    onanswer: (values?: [unit: string, value: string][]) => void;
  }

  /** Commas only in threes, and never after a lone 0, so that a decimal comma is refused. */
  const NUMBER = String.raw`\s*-?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?([eE][+\-]?\d+)?\s*`;

  const { name, units, onanswer }: Props = $props();
  const typed = new SvelteMap<string, string>();

  function paste(event: ClipboardEvent, first: number): void {
    const lines = event.clipboardData?.getData("text").trim().split(/\r?\n/) ?? [];
    if (lines.length < 2) return;
    event.preventDefault();
    for (const [index, line] of lines.entries()) {
      const cells = line.split("\t").map((cell) => cell.trim());
      const unit = cells.length > 1 ? cells[0] : units.at(first + index);
      if (unit !== undefined) typed.set(unit, cells[cells.length - 1]);
    }
  }

  function answer(choice: string | null): void {
    const plain = (unit: string): string => (typed.get(unit) ?? "").replaceAll(",", "").trim();
    onanswer(choice ? units.map((unit) => [unit, plain(unit)]) : undefined);
  }
</script>

<Dialog title="{name} in each unit" choices={["Use these"]} onanswer={answer}>
  <p class="muted">You can paste a column from a spreadsheet, with or without the units' names.</p>
  <div class="values">
    {#each units as unit, index (unit)}
      <label class="row">
        <span class="clip grow" title={unit}>{unit}</span>
        <input
          required
          inputmode="decimal"
          pattern={NUMBER}
          title="A number, such as 25000 or 0.5"
          bind:value={() => typed.get(unit) ?? "", (text) => typed.set(unit, text)}
          onpaste={(event) => paste(event, index)}
        />
      </label>
    {/each}
  </div>
</Dialog>

<style>
  .values {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 6px 24px;
    max-height: 55vh;
    padding: 2px;
    overflow-y: auto;
  }
  input {
    width: 110px;
  }
</style>
