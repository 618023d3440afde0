<!-- @component The project's scenarios. Those that are ticked are compared with the forecast as fitted. -->
<script lang="ts">
  import Trash from "@lucide/svelte/icons/trash";
  import type { Output } from "../../state/api.ts";
  import { notice } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import ScenarioFields from "./ScenarioFields.svelte";

  const { choices }: { choices: Output<"outlookChoices"> } = $props();
  const workspace = useWorkspace();
  const { unticked } = workspace;
  const scenarios = $derived(workspace.draft.scenarios ?? {});

  function add(): void {
    let number = 1;
    while (`scenario ${number}` in scenarios) number++;
    const [name, [first]] = [`scenario ${number}`, choices.changeable];
    workspace.draft.scenarios = {
      ...scenarios,
      [name]: { set: first ? { [first]: `0.5 * ${first}` } : {} },
    };
  }

  function rename(old: string, input: HTMLInputElement): void {
    const name = input.value.trim();
    if (!name || Object.hasOwn(scenarios, name)) {
      if (name && name !== old) notice.news = `Another scenario is named ${name} already.`;
      input.value = old;
      return;
    }
    workspace.draft.scenarios = Object.fromEntries(
      Object.entries(scenarios).map(([key, own]) => [key === old ? name : key, own]),
    );
    if (unticked.delete(old)) unticked.add(name);
  }

  function remove(name: string): void {
    const file = scenarios[name].covariates?.file;
    workspace.draft.tables = workspace.draft.tables.filter((table) => table.name !== file);
    workspace.draft.scenarios = Object.fromEntries(
      Object.entries(scenarios).filter(([key]) => key !== name),
    );
    unticked.delete(name);
  }
</script>

{#each Object.keys(scenarios) as name, index (index)}
  <div class="row scenario" role="group" aria-label={name}>
    <input
      type="checkbox"
      aria-label="Compare"
      checked={!unticked.has(name)}
      onchange={() => unticked.delete(name) || unticked.add(name)}
    />
    <input
      class="name"
      aria-label="Name"
      value={name}
      onchange={({ currentTarget }) => rename(name, currentTarget)}
    />
    <div class="grow stack tight"><ScenarioFields {name} {choices} /></div>
    <button type="button" class="icon" aria-label="Remove {name}" onclick={() => remove(name)}>
      <Trash size={14} />
    </button>
  </div>
{/each}
<div><button type="button" onclick={add}>Add a scenario</button></div>

<style>
  .scenario {
    align-items: baseline;
    padding-top: 8px;
    border-top: 1px solid var(--line);
  }
  .name {
    width: 130px;
  }
</style>
