<!-- @component One table: how it was understood, and the choices that change that. -->
<script lang="ts">
  import { storedTable } from "../../../src-main/input/analysis/draft-sources.ts";
  import type { TableEntry } from "../../../src-main/input/analysis/draft.ts";
  import type { Reading } from "../../../src-main/input/data/reading.ts";
  import { countOf } from "../../../src-main/common/wording.ts";
  import { ask } from "../../state/dialogs.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { removeTable } from "./add-table.ts";
  import FileButton from "./FileButton.svelte";
  import ReadingChoices from "./ReadingChoices.svelte";
  import ReadingMenu from "./ReadingMenu.svelte";
  import TimeScope from "./TimeScope.svelte";

  interface Props {
    entry: TableEntry;
    onreplace: (file: File) => void;
    onreread: (reading: Reading) => void;
  }

  const { entry, onreplace, onreread }: Props = $props();
  const workspace = useWorkspace();
  const isData = $derived(entry === workspace.draft.data);
  const outline = $derived(workspace.outline.value?.tables.find(({ name }) => name === entry.file));
  const stored = $derived(storedTable(workspace.draft, entry)?.header ?? []);
  const unit = $derived((entry.unit ?? outline?.unit) || "");
  /** A heading may itself have a plus in it, but then its parts are not headings. */
  const unitParts = $derived(
    unit.split(" + ").every((part) => stored.includes(part)) ? unit.split(" + ") : [unit],
  );
  const headings = $derived(
    [...new Set(stored)].filter((name) => name && (name !== unit || unitParts.length === 1)),
  );
  const times = $derived([...(outline?.joinedTimes ?? []), ...headings]);
  const noUnit = $derived(isData ? "None: one series" : "None: for all units");

  function choose(key: "unit" | "time", heading: string): void {
    Object.assign(entry, { [key]: heading || false });
    if (isData && key === "unit") workspace.draft.data.units = undefined;
  }

  async function remove(): Promise<void> {
    const answer = await ask({
      title: `Remove ${entry.file}?`,
      text: "Earlier runs keep the values that they used.",
      choices: ["Remove"],
    });
    if (!answer) return;
    workspace.allowUndo("removing");
    removeTable(workspace.draft, entry);
  }

  function roleOf(heading: string): string {
    if (heading === outline?.unit || unitParts.includes(heading)) return "unit";
    if (outline?.time === heading || outline?.time?.split(" + ").includes(heading)) {
      return outline.isDated ? "date" : "time";
    }
    const { t0, weight } = isData ? workspace.draft.data : {};
    const roles = { start: t0, "like units": weight, version: entry.read?.latest };
    const role = Object.entries(roles).find(([, column]) => column === heading)?.[0];
    if (role) return role;
    return outline?.values.includes(heading) ? "numbers" : "not used";
  }
</script>

{#snippet keyColumn(key: "unit" | "time", label: string, none: string, options: string[])}
  <label class="field">
    <span>{label}</span>
    <select
      value={key === "unit" ? unitParts[0] : (entry.time ?? outline?.time) || ""}
      onchange={({ currentTarget }) => choose(key, currentTarget.value)}
    >
      <option value="" disabled={isData && key === "time"}>{none}</option>
      {#each options as heading (heading)}<option value={heading}>{heading}</option>{/each}
    </select>
  </label>
{/snippet}

<div class="reading">
  <div class="stack">
    <div class="fields">
      {@render keyColumn("unit", "Unit column", noUnit, headings)}
      {@render keyColumn("time", "Time column", isData ? "Choose…" : "None: constant", times)}
      {#if isData}<TimeScope isDated={outline?.isDated ?? false} />{/if}
    </div>
    <div class="row tight foot">
      <span class="muted">
        {isData ? "Cases" : "Covariates"}{outline ? `, ${countOf(outline.rowCount, "row")}` : ""}
      </span>
      <FileButton kind="quiet" onpick={onreplace}>Replace…</FileButton>
      {#if !isData}<button class="quiet" onclick={remove}>Remove</button>{/if}
      {#if isData && outline?.unitNames && entry.unit === undefined}
        {@const names = outline.unitNames}
        <button onclick={() => choose("unit", names)}>Name units by {names}</button>
      {/if}
    </div>
  </div>
  {#if outline}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex (A keyboard must be able to scroll it.) -->
    <div class="scrolls small" tabindex="0" role="region" aria-label="First rows">
      <table>
        <thead>
          <tr>
            {#each outline.header as heading, column (column)}
              {@const role = roleOf(heading)}
              <th class={{ number: role === "numbers" }}>
                {heading}
                <span class={["badge", !["numbers", "not used"].includes(role) && "accent"]}>
                  {role}
                </span>
              </th>
            {/each}
          </tr>
        </thead>
        <tbody>
          {#each outline.firstRows as cells, row (row)}
            <tr>
              {#each outline.header as heading, column (column)}
                <td class={{ number: roleOf(heading) === "numbers" }}>{cells[column]}</td>
              {/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  {/if}
</div>
<ReadingChoices {entry} {outline} {onreread}>
  {#if unit}
    <ReadingMenu
      label="Also name units by"
      options={Object.fromEntries(
        headings.filter((name) => name !== unitParts[0]).map((name) => [name, name]),
      )}
      unset="Nothing more"
      value={unitParts.at(1)}
      onchoose={(second) => choose("unit", [unitParts[0], ...(second ? [second] : [])].join(" + "))}
    />
  {/if}
</ReadingChoices>

<style>
  .reading {
    display: grid;
    grid-template-columns: minmax(0, 1fr) minmax(0, 1fr);
    gap: 28px;
    min-height: 150px;
  }
  .fields {
    grid-template-columns: repeat(3, minmax(0, 1fr));
  }
  .foot {
    margin-top: auto;
  }
  th,
  td {
    padding-block: 2px;
  }
  th .badge {
    display: flex;
    width: fit-content;
    margin: 0 -7px 1px;
  }
  .number .badge {
    margin-left: auto;
  }
  th {
    color: var(--ink);
  }
</style>
