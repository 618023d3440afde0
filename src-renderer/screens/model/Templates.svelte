<script lang="ts">
  import Problems from "../../components/Problems.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { applyTemplate } from "./apply-template.ts";

  const workspace = useWorkspace();
  const templates = new Query("listTemplates", () => ({}));
</script>

<Problems problems={templates.problems} />
<div class="stack tight">
  {#each templates.value ?? [] as template (template.name)}
    <button class="choice" onclick={() => applyTemplate(workspace, template)}>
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
