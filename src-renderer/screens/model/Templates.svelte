<script lang="ts">
  import { changeCovariate } from "../../../src-main/analysis/draft-sources.ts";
  import type { Template } from "../../../src-main/workspace/catalogue.ts";
  import Problems from "../../components/Problems.svelte";
  import { notice } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const workspace = useWorkspace();
  const templates = new Query("listTemplates", () => ({}));

  function apply({ model, parameters, covariates, timeUnit }: Template): void {
    const { draft } = workspace;
    workspace.sliders.clear();
    draft.model = { ...model };
    draft.parameters = structuredClone(parameters);
    for (const [name, settings] of Object.entries(covariates)) {
      changeCovariate(draft, name, settings);
    }
    if (!timeUnit || timeUnit === draft.data.time_unit) return;
    draft.data.time_unit = timeUnit;
    notice.news = `This template's rates are per ${timeUnit}, so dates are now counted in ${timeUnit}s.`;
  }
</script>

<Problems problems={templates.problems} />
<div class="stack tight">
  {#each templates.value ?? [] as template (template.name)}
    <button class="choice" onclick={() => apply(template)}>
      <strong>{template.name}</strong>
      <span class="muted">{template.summary}</span>
    </button>
  {/each}
</div>

<style>
  button {
    gap: 0;
    padding-block: 9px;
  }
</style>
