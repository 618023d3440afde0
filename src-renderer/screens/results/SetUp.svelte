<!-- @component The model and settings exactly as the run had them. -->
<script lang="ts">
  import { describePrior, type Parameter } from "../../../src-main/input/analysis/analysis.ts";
  import { countOf, formatNumber, formatRange } from "../../../src-main/common/wording.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import Editor from "../../editor/Editor.svelte";

  const { entry, detail }: { entry: HistoryEntry; detail: RunDetail } = $props();
  const { search, evaluate, seed, parameters, continues, budget } = $derived(detail.settings);

  const facts = $derived([
    ["Data", `${detail.observed.join(", ")} in ${countOf(detail.units.length, "unit")}`],
    ...(detail.timeUnit ? [["Rates", `per ${detail.timeUnit}`]] : []),
    ...(entry.origin ? [["Origin", entry.origin]] : []),
    ...(search.iterations > 0
      ? [
          ["Search", entry.size],
          ["Cooling", `${search.cooling}, ${search.schedule}`],
        ]
      : []),
    [
      "Evaluation",
      `${countOf(evaluate.replicates, "replicate")} of ${countOf(evaluate.particles, "particle")}`,
    ],
    ["Seed", String(seed)],
    ["Made by", `Panelfit ${entry.version}, with ${entry.instruction_set}`],
    ...(entry.note ? [["Note", entry.note]] : []),
  ]);

  function describe(parameter: Parameter): string {
    if (parameter.role === "formula") return parameter.formula;
    if (parameter.role === "fixed") {
      return formatNumber(parameter.value ?? parameter.default ?? NaN);
    }
    const source = (budget ? undefined : continues?.run) ?? entry.holds?.fit;
    if (source) return `The best of no. ${source}`;
    return continues && !budget ? "The given values" : formatRange(parameter.start);
  }
</script>

<div class="halves">
  <section class="card text" aria-label="Model text">
    <Editor label="The run's model" text={detail.model.text} />
  </section>
  <section class="card stack" aria-label="Settings">
    <dl>
      {#each facts as [term, fact] (term)}<dt class="muted">{term}</dt>
        <dd>{fact}</dd>{/each}
    </dl>
    <table>
      <thead>
        <tr>
          <th>Parameter</th><th>Role</th><th>Start, value or formula</th><th class="number">
            Walk
          </th>
        </tr>
      </thead>
      <tbody>
        {#each parameters as parameter (parameter.name)}
          <tr>
            <th scope="row"><code>{parameter.name}</code></th>
            <td>{parameter.role}</td>
            <td class="value">{describe(parameter)}{describePrior(parameter)}</td>
            <td class="number">{"walk" in parameter ? formatNumber(parameter.walk, 3) : ""}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  </section>
</div>

<style>
  .halves {
    display: grid;
    grid-template-columns: minmax(0, 1fr) minmax(0, 1fr);
    gap: 12px;
  }
  .text {
    padding: 0;
    overflow: hidden;
  }
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 4px 16px;
    padding: 0 10px;
  }
  dd,
  .value {
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }
</style>
