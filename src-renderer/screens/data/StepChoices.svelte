<!-- @component The steps of preparation that can be added. -->
<script lang="ts">
  import { storedTable } from "../../../src-main/input/analysis/draft-sources.ts";
  import type { Draft, TableEntry } from "../../../src-main/input/analysis/draft.ts";
  import { freeName } from "../../../src-main/input/analysis/file-names.ts";
  import type { Reading } from "../../../src-main/input/data/reading.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { wideName } from "./add-table.ts";
  import ReadingMenu from "./ReadingMenu.svelte";
  import RowFilter from "./RowFilter.svelte";

  const ROWS = {
    count: "A case each: count them",
    sum: "Parts of a count: add them up",
    repeats: "Separate measurements",
  };
  const TOTALS = { true: "Running totals", false: "New cases" };
  const BLANKS = { zero: "0", missing: "Missing" };
  const GAPS = { zero: "0", fill: "Missing", keep: "Left out" };
  const PERIODS = { day: "Day", week: "Week", month: "Month", year: "Year" };
  const NEGATIVES = {
    earlier: "Take from earlier counts",
    zero: "Make 0",
    missing: "Make missing",
  };
  const MARKS = { end: "The end of its period", start: "The start of its period" };

  const { entry, onreread }: { entry: TableEntry; onreread: (reading: Reading) => void } = $props();
  const workspace = useWorkspace();
  const { draft } = $derived(workspace);
  const read = $derived(entry.read ?? {});
  const headings = $derived([
    ...new Set(storedTable(draft, entry)?.header.filter((name) => name && name !== read.count)),
  ]);
  const columns = $derived(Object.fromEntries(headings.map((name) => [name, name])));

  function chooseRows(choice?: string): void {
    const isTaken = (name: string): boolean =>
      headings.some((other) => other.toLowerCase() === name.toLowerCase());
    const count = choice === "count" ? freeName(wideName(workspace, entry), isTaken) : undefined;
    onreread({
      count,
      sum: choice === "sum" || undefined,
      repeats: choice === "repeats" || undefined,
    });
  }
</script>

{#snippet menu(key: keyof Reading, label: string, options: Record<string, string>, unset: string)}
  <ReadingMenu
    {label}
    {options}
    {unset}
    value={read[key]}
    onchoose={(value) => onreread({ [key]: value })}
  />
{/snippet}

<RowFilter file={entry.file} {headings} {read} {onreread} />
<div class="fields">
  <ReadingMenu
    label="Rows of one unit and time"
    options={ROWS}
    unset="There is only one"
    value={read.count ? "count" : read.sum ? "sum" : read.repeats ? "repeats" : undefined}
    onchoose={chooseRows}
  />
  <ReadingMenu
    label="The values are"
    options={TOTALS}
    unset="As they stand"
    value={read.cumulative === undefined ? undefined : String(read.cumulative !== false)}
    onchoose={(value) =>
      onreread({ cumulative: value === undefined ? undefined : value === "true" })}
  />
  {@render menu("per", "Add up by", PERIODS, "Nothing")}
  {@render menu("blank", "A blank is", BLANKS, "Missing, with a warning")}
  {@render menu("gaps", "A time with no row is", GAPS, "Left out, with a warning")}
  {@render menu("negative", "Negative counts", NEGATIVES, "Refuse them")}
  {@render menu("latest", "Keep the latest version, by", columns, "No column")}
  <label class="field">
    <span>Year of its weeks or months</span>
    <input
      type="number"
      min="1000"
      max="9999"
      placeholder="In the table"
      value={read.year}
      onchange={({ currentTarget }) => onreread({ year: currentTarget.valueAsNumber || undefined })}
    />
  </label>
  {#if entry === draft.data}
    <ReadingMenu
      label="A date names"
      options={MARKS}
      unset={read.per ? "The start, as added up" : "The end, unless it is a week or a month"}
      value={draft.data.dates_mark}
      onchoose={(value) => (draft.data.dates_mark = value as Draft["data"]["dates_mark"])}
    />
    <ReadingMenu
      label="Number of like units"
      options={columns}
      unset="Each is one"
      value={draft.data.weight}
      onchoose={(value) => (draft.data.weight = value)}
    />
  {/if}
</div>

<style>
  .fields {
    grid-template-columns: repeat(auto-fill, minmax(205px, 1fr));
  }
</style>
