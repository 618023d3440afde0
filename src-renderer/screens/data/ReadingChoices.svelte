<!-- @component How a file was taken apart, and the ways to correct that. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { TableEntry } from "../../../src-main/input/analysis/draft.ts";
  import type { Reading } from "../../../src-main/input/data/reading.ts";
  import type { TableOutline } from "../../../src-main/workspace/preview.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { wideName } from "./add-table.ts";
  import ReadingMenu from "./ReadingMenu.svelte";

  const TOLD = "Told from the file";
  const DECIMALS = { point: "Point: 1,234.5", comma: "Comma: 1.234,5" };
  const DATES = {
    "day-first": "Day first",
    "month-first": "Month first",
    "year-first": "Year first",
  };
  const WEEKS = {
    iso: "ISO, from Monday",
    mmwr: "MMWR, from Sunday",
    stata: "Stata, from 1 January",
  };
  const ENCODINGS = {
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    macintosh: "Mac Roman",
    gb18030: "Chinese",
    shift_jis: "Japanese",
    "euc-kr": "Korean",
    "utf-16le": "UTF-16",
  };

  interface Props {
    entry: TableEntry;
    outline?: TableOutline;
    onreread: (reading: Reading) => void;
    children: Snippet;
  }

  const { entry, outline, onreread, children }: Props = $props();
  const workspace = useWorkspace();
  const read = $derived(entry.read ?? {});
  const hasSheets = $derived((outline?.sheets.length ?? 0) > 1);
  // Which sheet was taken must not go unseen.
  let isOpen = $derived(hasSheets);

  function listIn(text: string): string[] {
    return text
      .split(";")
      .map((part) => part.trim())
      .filter(Boolean);
  }
</script>

{#snippet menu(key: keyof Reading, label: string, options: Record<string, string>, unset = TOLD)}
  <ReadingMenu
    {label}
    {options}
    {unset}
    value={read[key]}
    onchoose={(value) => onreread({ [key]: value })}
  />
{/snippet}

<details bind:open={isOpen}>
  <summary>
    How it is read{#if outline}<span class="muted">: {outline.facts.join(" · ")}</span>{/if}
  </summary>
  <div class="fields">
    {#if outline && outline.sheets.length > 1}
      <label class="field">
        <span>Sheet</span>
        <select
          value={outline.sheet}
          onchange={({ currentTarget }) =>
            onreread({ sheet: currentTarget.value, header: undefined })}
        >
          {#each outline.sheets as sheet (sheet)}<option>{sheet}</option>{/each}
        </select>
      </label>
    {/if}
    <label class="field">
      <span>Layout</span>
      <select
        value={read.wide ? "wide" : "long"}
        onchange={({ currentTarget }) =>
          onreread({ wide: currentTarget.value === "wide" && wideName(workspace, entry) })}
      >
        <option value="long">Long: a row each</option>
        <option value="wide">Wide: a column each</option>
      </select>
    </label>
    {#if read.wide}
      <label class="field">
        <span>Name of its values</span>
        <input
          value={read.wide}
          onchange={({ currentTarget }) =>
            onreread({ wide: currentTarget.value.trim() || read.wide })}
        />
      </label>
    {/if}
    <label class="field">
      <span>Header's line</span>
      <input
        type="number"
        min="1"
        placeholder={read.header === false ? "None" : TOLD}
        value={read.header || ""}
        onchange={({ currentTarget }) =>
          onreread({ header: Math.max(Math.round(currentTarget.valueAsNumber), 1) || undefined })}
      />
    </label>
    {@render children()}
    {@render menu("decimal", "Decimal mark", DECIMALS)}
    {@render menu("dates", "Dates", DATES)}
    {@render menu("weeks", "Weeks", WEEKS)}
    {#if !outline?.sheet}
      {@render menu("encoding", "If not UTF-8", ENCODINGS, "Western (1252)")}
    {/if}
    <label class="field">
      <span>Also missing</span>
      <input
        placeholder="Such as -99; unknown"
        value={read.missing?.join("; ") ?? ""}
        onchange={({ currentTarget }) => onreread({ missing: listIn(currentTarget.value) })}
      />
    </label>
  </div>
</details>

<style>
  details {
    margin-top: 8px;
    padding-top: 8px;
    border-top: 1px solid var(--line);
  }
  summary {
    font-weight: 500;
    cursor: pointer;
  }
  .fields {
    grid-template-columns: repeat(auto-fill, minmax(170px, 1fr));
    margin-top: 10px;
  }
</style>
