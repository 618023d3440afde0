<!-- @component What one scenario changes, from when, and where. -->
<script lang="ts">
  import { nameApartFrom } from "../../../src-main/input/analysis/file-names.ts";
  import NumberInput from "../../components/NumberInput.svelte";
  import { type Output, storeTable } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { stemOf } from "../data/add-table.ts";
  import FileButton from "../data/FileButton.svelte";

  const { name, choices }: { name: string; choices: Output<"outlookChoices"> } = $props();
  const workspace = useWorkspace();
  const scenario = $derived(workspace.draft.scenarios?.[name] ?? {});
  const changes = $derived(Object.entries(scenario.set ?? {}));
  const unchanged = $derived(
    choices.changeable.filter((key) => !changes.some(([other]) => other === key)),
  );

  /** With no key, the change is taken out. */
  function change(index: number, key: string, value = `0.5 * ${key}`): void {
    scenario.set = Object.fromEntries(
      key ? changes.toSpliced(index, 1, [key, value]) : changes.toSpliced(index, 1),
    );
  }

  function chooseUnits(text: string): void {
    const names = workspace.units.includes(text)
      ? [text]
      : text
          .split(",")
          .map((one) => one.trim())
          .filter(Boolean);
    scenario.units = names.length > 0 ? names : undefined;
  }

  async function addTable(picked: File): Promise<void> {
    const { tables } = workspace.draft;
    const file = nameApartFrom(
      picked.name,
      tables.map((table) => table.name),
    );
    const { read, ...table } = await storeTable(
      workspace.project,
      file,
      picked,
      stemOf(picked.name),
    );
    tables.push(table);
    scenario.covariates = { file, read } as typeof scenario.covariates;
  }

  function removeTable(): void {
    const { draft } = workspace;
    draft.tables = draft.tables.filter((table) => table.name !== scenario.covariates?.file);
    scenario.covariates = undefined;
  }
</script>

<div class="row wrap">
  <label class="row">
    <span class="muted">From</span><NumberInput
      isTime
      size={12}
      placeholder="The data's end"
      value={scenario.from}
      onenter={(from) => (scenario.from = from)}
    />
  </label>
  <label class="row">
    <span class="muted">In</span><input
      size="18"
      placeholder="All units"
      title="Names, with commas between"
      value={scenario.units?.join(", ") ?? ""}
      onchange={({ currentTarget }) => chooseUnits(currentTarget.value)}
    />
  </label>
  {#if unchanged.length > 0}
    <button type="button" class="quiet" onclick={() => change(changes.length, unchanged[0])}>
      Add a change
    </button>
  {/if}
  {#if scenario.covariates}
    <button type="button" class="quiet" onclick={removeTable}>
      Leave out {scenario.covariates.file}
    </button>
  {:else if choices.hasCovariates}
    <FileButton kind="quiet" onpick={(file) => act(() => addTable(file))}>
      Its own covariates…
    </FileButton>
  {/if}
</div>
{#each changes as [key, value], index (index)}
  <div class="row">
    <select
      aria-label="What changes"
      value={key}
      onchange={({ currentTarget }) => change(index, currentTarget.value)}
    >
      {#each [key, ...unchanged] as option (option)}<option>{option}</option>{/each}
      <option value="">Nothing</option>
    </select>
    <span class="muted">becomes</span>
    <input
      class="mono grow"
      aria-label="New value of {key}"
      spellcheck="false"
      {value}
      oninput={({ currentTarget }) => change(index, key, currentTarget.value)}
    />
  </div>
{/each}
