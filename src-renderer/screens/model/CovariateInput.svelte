<script lang="ts">
  import {
    changeCovariate,
    covariateSource,
    covariateTables,
    listedCovariates,
    type Listing,
    matrixOf,
    own,
    tablesOf,
  } from "../../../src-main/input/analysis/draft-sources.ts";
  import type { ModelArray } from "../../../src-main/input/language/groups.ts";
  import type { TableOutline } from "../../../src-main/workspace/preview.ts";
  import NumberInput from "../../components/NumberInput.svelte";
  import { call } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { addCovariateTable, reread } from "../data/add-table.ts";
  import { replaceTable } from "../data/replace-table.ts";
  import FileButton from "../data/FileButton.svelte";
  import MemberColumns from "./MemberColumns.svelte";
  import TypedValues from "./TypedValues.svelte";

  const INTERPOLATIONS = { linear: "Straight lines", constant: "Steps", spline: "Smooth curve" };

  const { name, array, tables }: { name: string; array?: ModelArray; tables: TableOutline[] } =
    $props();
  const workspace = useWorkspace();
  const settings = $derived(own(listedCovariates(workspace.draft), name) ?? {});
  const source = $derived(covariateSource(workspace.draft, name, array));
  const entry = $derived(tablesOf(workspace.draft).find(({ file }) => file === source?.table));
  const isMatrix = $derived(entry !== undefined && matrixOf(entry) === name);
  const isTimed = $derived(
    !isMatrix && tables.some((table) => table.name === source?.table && table.time !== undefined),
  );
  const typedFile = $derived(`typed ${name}.csv`);
  const typedEntry = $derived(entry?.file === typedFile ? entry : undefined);
  let typing = $state.raw<Record<string, number>>();

  async function startTyping(): Promise<void> {
    const { project, draft } = workspace;
    const rows = typedEntry
      ? await call("readRows", { project, tables: draft.tables, entry: typedEntry })
      : [];
    typing = Object.fromEntries(rows.map((row) => [row.at(-2) ?? name, Number(row.at(-1))]));
  }

  function change(changes: Listing): void {
    changeCovariate(workspace.draft, name, changes);
  }

  /** With no column, the whole table is the matrix. */
  async function choose({ table, column }: Listing): Promise<void> {
    if (entry && isMatrix) entry.matrix = undefined;
    const square =
      column === undefined && covariateTables(workspace.draft).find(({ file }) => file === table);
    if (!square) {
      change({ table, column });
      return;
    }
    if (square.read?.wide) await reread(workspace, square, { wide: false });
    square.matrix = name;
  }

  /** What is typed becomes a table, so that it is exported and stored like any other. */
  async function useTable(rows: string[][]): Promise<void> {
    const quoted = (cell: string): string =>
      /[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const file = new File(
      rows.map((cells) => `${cells.map(quoted).join()}\n`),
      typedFile,
    );
    const table = await (typedEntry
      ? replaceTable(workspace, typedEntry, file)
      : addCovariateTable(workspace, file));
    change({ table, column: name });
  }
</script>

<div class="row source">
  <label class="field grow">
    <span><code>{name}</code> is read from</span>
    <select
      aria-invalid={!source}
      value={source ? JSON.stringify(isMatrix ? { table: source.table } : source) : ""}
      onchange={({ currentTarget }) =>
        act(() => choose(JSON.parse(currentTarget.value) as Listing))}
    >
      <option value="" disabled>Choose a column…</option>
      {#each array?.groups.length === 2 ? covariateTables(workspace.draft) : [] as { file } (file)}
        <option value={JSON.stringify({ table: file })}>All of {file}, as a matrix</option>
      {/each}
      {#each tables as table (table.name)}
        {#each new Set( [...table.values, ...(source?.table === table.name && !isMatrix ? [source.column] : [])] ) as column (column)}
          <option value={JSON.stringify({ table: table.name, column })}>
            {column}, in {table.name}
          </option>
        {/each}
      {/each}
    </select>
  </label>
  {#if isTimed}
    <label class="field">
      <span>Between rows</span>
      <select
        value={settings.interpolate ?? "linear"}
        onchange={({ currentTarget }) =>
          change({ interpolate: currentTarget.value as Listing["interpolate"] })}
      >
        {#each Object.entries(INTERPOLATIONS) as [value, text] (value)}<option {value}>
            {text}
          </option>{/each}
      </select>
    </label>
    <label class="field narrow">
      <span>Delay</span>
      <NumberInput
        placeholder="0"
        title="Added to the table's times"
        value={settings.shift}
        onenter={(shift) => change({ shift })}
      />
    </label>
  {/if}
</div>
{#if array && entry && source && !isMatrix}<MemberColumns
    {array}
    {entry}
    column={source.column}
  />{/if}
{#if !source || typedEntry}
  <div class="row wrap">
    <FileButton onpick={(file) => act(() => addCovariateTable(workspace, file))}>
      Add a table…
    </FileButton>
    {#if !array}
      <button onclick={() => act(startTyping)}>
        {typedEntry ? "Type again…" : "Type the values…"}
      </button>
    {/if}
  </div>
{/if}
{#if typing}
  <TypedValues
    {name}
    units={workspace.units}
    earlier={typing}
    onanswer={(values) => {
      typing = undefined;
      if (values) act(() => useTable(values));
    }}
  />
{/if}

<style>
  .source {
    align-items: end;
  }
  .narrow {
    width: 84px;
    color: var(--ink);
  }
</style>
