<!-- @component A covariate's value for all units, or for each, typed or pasted. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { SvelteMap } from "svelte/reactivity";
  import { countOf } from "../../../src-main/common/wording.ts";
  import Dialog from "../../components/Dialog.svelte";

  interface Props {
    name: string;
    units: string[];
    /** As they were typed last time, by unit or under the covariate's name. */
    earlier?: Record<string, number>;
    /** With the rows of a table, or with nothing if it was cancelled. */
    onanswer: (rows?: string[][]) => void;
  }

  /** More are better kept in a file. */
  const MOST_TYPED = 500;

  /** Commas only in threes, and never after a lone 0, so that a decimal comma is refused. */
  const NUMBER = String.raw`\s*-?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?([eE][+\-]?\d+)?\s*`;

  const { name, units, earlier = {}, onanswer }: Props = $props();
  const typed = new SvelteMap(
    untrack(() => Object.entries(earlier).map(([key, value]) => [key, String(value)])),
  );
  let mismatch = $state<string>();
  const hasChoice = $derived(units.length > 1 && units.length <= MOST_TYPED);
  let isCommon = $derived(!hasChoice || Object.hasOwn(earlier, name));
  const keys = $derived(isCommon ? [name] : units);

  function paste(event: ClipboardEvent, first: number): void {
    const lines = event.clipboardData?.getData("text").trim().split(/\r?\n/) ?? [];
    if (lines.length < 2) return;
    event.preventDefault();
    const cells = lines.map((line) => line.split("\t").map((cell) => cell.trim()));
    const isHeaded = !new RegExp(`^${NUMBER}$`).test(cells[0].at(-1) ?? "");
    const rows = cells.slice(Number(isHeaded));
    const named = rows.map((row, index) => (row.length > 1 ? row[0] : keys.at(first + index)));
    // Without names, one line too many or too few may have moved every value.
    const isUnnamed = rows.some((row) => row.length === 1);
    mismatch =
      isUnnamed && first + rows.length !== keys.length
        ? `${countOf(rows.length, "value")} came for ${countOf(keys.length - first, "unit")}. Check that each is beside its own.`
        : undefined;
    for (const [index, key] of named.entries()) {
      if (key !== undefined) typed.set(key, rows[index].at(-1) ?? "");
    }
  }

  function tableOf(): string[][] {
    const plain = (key: string): string => (typed.get(key) ?? "").replaceAll(",", "").trim();
    return isCommon
      ? [[name], [plain(name)]]
      : [["unit", name], ...units.map((unit) => [unit, plain(unit)])];
  }
</script>

<Dialog
  title="Values of {name}"
  choices={["Use"]}
  onanswer={(choice) => onanswer(choice ? tableOf() : undefined)}
>
  {#if hasChoice}
    <p class="muted">
      You can paste a column from a spreadsheet, with or without the units' names.
    </p>
  {/if}
  {#if mismatch}<p class="warning" role="status">{mismatch}</p>{/if}
  <div class="values">
    {#each keys as key, index (key)}
      <label class="row">
        <span class="clip grow" title={key}>{key}</span>
        <input
          required
          inputmode="decimal"
          pattern={NUMBER}
          title="A number, such as 25,000 or 0.5"
          bind:value={() => typed.get(key) ?? "", (text) => typed.set(key, text)}
          onpaste={(event) => paste(event, index)}
        />
      </label>
    {/each}
  </div>
  {#if hasChoice}
    <label class="row tight">
      <input type="checkbox" bind:checked={isCommon} />The same in every unit
    </label>
  {/if}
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
  .values input {
    width: 110px;
  }
</style>
