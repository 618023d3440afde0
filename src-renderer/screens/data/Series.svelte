<!-- @component Each unit's series, and the choice of which units to use. -->
<script lang="ts">
  import { type ComponentProps, untrack } from "svelte";
  import { observedSource } from "../../../src-main/input/analysis/draft-sources.ts";
  import { principalOf } from "../../../src-main/input/data/headings.ts";
  import { toOwnDate, toDay } from "../../../src-main/input/data/time.ts";
  import { countOf, formatNumber } from "../../../src-main/common/wording.ts";
  import type { DataOutline } from "../../../src-main/presentation/views/data.ts";
  import SmallMultiples from "../../charts/SmallMultiples.svelte";
  import Choose from "../../components/Choose.svelte";
  import { formatCount } from "../../components/format.ts";
  import Pager from "../../components/Pager.svelte";
  import Problems from "../../components/Problems.svelte";
  import { Paging } from "../../state/paging.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { wideName } from "./add-table.ts";
  import UnitChecklist from "./UnitChecklist.svelte";

  const NONE = "None";

  const {
    tables,
    panel,
    onchoose,
  }: Required<DataOutline> & Pick<ComponentProps<typeof Problems>, "onchoose"> = $props();
  const workspace = useWorkspace();
  // The chosen come first, but a tick must not move its chart from under the hand.
  let leading = $state.raw(new Set(untrack(() => workspace.draft.data.units)));
  const byChoice = (a: string, b: string): number =>
    Number(leading.has(b)) - Number(leading.has(a));
  const paging = new Paging(() => panel.units.toSorted(byChoice), 12);
  let isChoosing = $state(false);
  const picked = $state<{ column?: string; covariate?: string }>({});

  const columns = $derived(tables.at(-1)?.values ?? []);
  const observed = $derived(
    observedSource(workspace.draft, wideName(workspace, workspace.draft.data))?.column,
  );
  const column = $derived(
    [picked.column, observed, principalOf(columns)].find(
      (name) => name !== undefined && columns.includes(name),
    ),
  );
  const covariates = $derived(
    tables
      .flatMap(({ name, values }) => values.map((heading) => ({ table: name, column: heading })))
      .filter((source) => source.column !== column || source.table !== tables.at(-1)?.name),
  );
  const labels = $derived(
    covariates.map((source) =>
      covariates.some((other) => other !== source && other.column === source.column)
        ? `${source.column} (${source.table})`
        : source.column,
    ),
  );
  const covariate = $derived(covariates.find((_, index) => labels[index] === picked.covariate));

  const series = new Query(
    "dataSeries",
    () =>
      column === undefined
        ? undefined
        : { project: workspace.project, units: paging.shown, column, covariate },
    { key: () => [panel, workspace.dataKey] },
  );

  const unreported = $derived(
    series.problems.filter(({ message }) =>
      workspace.problemsOf("data").every((other) => other.message !== message),
    ),
  );
  const used = $derived(new Set(workspace.draft.data.units ?? panel.units));
  const someOf = $derived(used.size < panel.units.length ? `${formatCount(used.size)} of ` : "");

  function use(names: string[]): void {
    workspace.draft.data.units = names.length === panel.units.length ? undefined : names;
  }

  function toggle(unit: string): void {
    use(panel.units.filter((name) => used.has(name) !== (name === unit)));
  }

  const summary = $derived.by(() => {
    const { first, last, interval, calendar } = panel;
    const span = [first, last]
      .map((time) => (calendar ? toOwnDate(time, calendar) : formatNumber(time)))
      .join(" to ");
    if (interval === undefined) return span;
    const days = calendar && Math.round(toDay(interval, calendar) - toDay(0, calendar));
    return `${span}, usually ${days ? countOf(days, "day") : formatNumber(interval, 3)} apart`;
  });
</script>

<section class="card stack" aria-label="Series">
  <div class="row wrap spaced head">
    <div class="row">
      <h2>{someOf}{countOf(panel.units.length, "unit")}</h2>
      <span class="muted">{summary}</span>
      {#if paging.search && paging.matches.length > 0}
        <button class="quiet" onclick={() => use(paging.matches)}>Use only these</button>
      {:else if panel.units.length > 4}
        <button onclick={() => (isChoosing = true)}>Choose units…</button>
      {/if}
      {#if workspace.draft.data.units}
        <button class="quiet" onclick={() => use(panel.units)}>Use all</button>
      {/if}
    </div>
    <span class="grow"></span>
    <Choose
      label="Show"
      options={columns}
      bind:value={() => column, (name) => (picked.column = name)}
    />
    <Choose
      label="Covariate"
      options={[NONE, ...labels]}
      bind:value={() => (covariate ? picked.covariate : NONE), (name) => (picked.covariate = name)}
    />
    <Pager {paging} />
  </div>
  <Problems problems={series.isLoading ? [] : unreported} {onchoose} />
  {#if series.value && series.problems.length === 0}
    <SmallMultiples
      set={{
        ...series.value,
        series: series.value.series.toSorted((a, b) => byChoice(a.unit, b.unit)),
      }}
      covariate={covariate?.column}
      width={panel.units.length <= 4 ? "340px" : undefined}
      height={panel.units.length <= 2 ? 300 : panel.units.length <= 4 ? 160 : 140}
    >
      {#snippet title(unit)}
        <label class="row tight unit">
          <input
            type="checkbox"
            aria-label="Use {unit}"
            checked={used.has(unit)}
            onchange={() => toggle(unit)}
          />
          <span class="clip">{unit}</span>
        </label>
      {/snippet}
    </SmallMultiples>
  {/if}
</section>

{#if isChoosing}
  <UnitChecklist
    units={panel.units}
    chosen={workspace.draft.data.units}
    onanswer={(names) => {
      isChoosing = false;
      if (!names) return;
      use(names);
      leading = new Set(names);
      paging.turnTo(0);
    }}
  />
{/if}

<style>
  .head {
    min-height: 28px;
  }
  .unit {
    min-width: 0;
  }
</style>
