<script lang="ts">
  import BookOpen from "@lucide/svelte/icons/book-open";
  import Check from "@lucide/svelte/icons/check";
  import { problemsIn } from "../../../src-main/common/problem.ts";
  import Dialog from "../../components/Dialog.svelte";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import Tabs from "../../components/Tabs.svelte";
  import Editor from "../../editor/Editor.svelte";
  import { notice } from "../../state/notices.svelte.ts";
  import { hasError, useWorkspace } from "../../state/workspace.svelte.ts";
  import { tailorTemplate } from "./apply-template.ts";
  import Diagram from "./Diagram.svelte";
  import Inputs from "./Inputs.svelte";
  import Reference from "./Reference.svelte";
  import Simulation from "./Simulation.svelte";
  import Templates from "./Templates.svelte";

  const workspace = useWorkspace();
  const source = $derived(workspace.draft.model);
  const reviewed = $derived(workspace.problemsOf("model"));
  const warnings = $derived(
    reviewed.filter(({ severity, line }) => severity === "warning" && line),
  );
  const problems = $derived(
    workspace.parsed.problems.length > 0 ? workspace.parsed.problems : warnings,
  );
  const isEmpty = $derived(source.text.trim() === "");
  const isUnconnected = $derived(reviewed.some(({ setting }) => setting));

  let editor = $state<Editor>();
  let isChoosingTemplate = $state(false);
  let showsReference = $state(false);
  let tab = $state("Simulations");

  // Once an input needs attention its tab stays open, so that it does not vanish under the user's hands.
  $effect(() => {
    if (isUnconnected) tab = "Inputs";
  });

  $effect(() => {
    const { draft, review, isUnsaved } = workspace;
    const { untailored } = draft;
    if (!untailored || isUnsaved || review.isLoading || !review.value) return;
    if (isUnconnected || hasError(workspace.problemsOf("data"))) return;
    draft.untailored = undefined;
    tailorTemplate(workspace, untailored).catch(
      (thrown: unknown) => (notice.problems = problemsIn(thrown)),
    );
  });
</script>

<Page
  title="Model"
  lead="Describe how the hidden states change, and how they give rise to what was observed."
  next={{ screen: "parameters", isReady: !isEmpty && !hasError(reviewed) }}
>
  {#snippet actions()}
    <button aria-expanded={showsReference} onclick={() => (showsReference = !showsReference)}>
      <BookOpen size={15} />Language reference
    </button>
    {#if !isEmpty}<button onclick={() => (isChoosingTemplate = true)}>Templates…</button>{/if}
  {/snippet}
  <div class="halves">
    <section class="card pane" aria-label="Model text">
      <!-- Undoing a template would bring back the text without its parameters' roles. -->
      {#key source}<Editor
          bind:this={editor}
          label="Model"
          text={source.text}
          {problems}
          model={workspace.model}
          onedit={(text) => (source.text = text)}
        />{/key}
      <div class="row verdict">
        {#if problems.length > 0}
          <div class="grow">
            <Problems
              problems={problems.slice(0, 2).map((problem) => ({ ...problem, file: undefined }))}
            />
          </div>
          <button class="quiet" onclick={() => editor?.reveal(problems[0])}>Show</button>
        {:else}
          {#if !isEmpty}<span class="badge good">
              <Check size={12} />No errors in the text
            </span>{/if}
          <span class="grow"></span>
          <span class="muted small">Ctrl+Space suggests names and distributions</span>
        {/if}
      </div>
    </section>
    {#if showsReference}<Reference onclose={() => (showsReference = false)} />{/if}
    <div class="stack side" hidden={showsReference}>
      {#if isEmpty}
        <section class="card stack">
          <h2>Start from a template</h2>
          <Templates />
        </section>
      {:else if workspace.model}
        <Diagram model={workspace.model} />
        <section class="card tabs" aria-label="The model and the data">
          <Tabs
            label="The model and the data"
            tabs={["Simulations", "Inputs"]}
            current={tab}
            onchoose={(name) => (tab = name)}
          >
            {#if tab === "Inputs"}
              <Inputs model={workspace.model} onfinish={() => (tab = "Simulations")} />
            {:else}
              <Simulation model={workspace.model} />
            {/if}
          </Tabs>
        </section>
      {:else}
        <p class="card muted">The diagram and simulations appear once the model has no errors.</p>
      {/if}
    </div>
  </div>
</Page>

{#if isChoosingTemplate}
  <Dialog title="Replace the model with a template" onanswer={() => (isChoosingTemplate = false)}>
    <p class="muted">
      It replaces your text and the parameters' roles. Earlier runs keep their own.
    </p>
    <Templates />
  </Dialog>
{/if}

<style>
  .halves {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr) minmax(0, 1fr);
    gap: 12px;
    min-height: 0;
  }
  .pane:has(:global(.cm-focused)) {
    border-color: var(--accent);
  }
  .verdict {
    min-height: 36px;
    padding: 6px 10px;
    border-top: 1px solid var(--line);
  }
  .side {
    position: relative;
    overflow-y: auto;
  }
  .side[hidden] {
    display: none;
  }
  .tabs {
    flex: 1 0 auto;
    padding-top: 4px;
  }
</style>
