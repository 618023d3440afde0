<!-- @component A row of questions, and under it the views that answer the chosen one. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Tabs from "../../components/Tabs.svelte";
  import { questionsWith } from "./questions.ts";

  interface Props {
    views: string[];
    current: string;
    onchoose: (view: string) => void;
    actions: Snippet;
    children: Snippet;
  }

  const { views, current, onchoose, actions, children }: Props = $props();
  const questions = $derived(questionsWith(views));
  const [question, own] = $derived(
    [...questions].find(([, some]) => some.includes(current)) ?? ["", views],
  );
</script>

{#snippet answers()}
  <Tabs
    label="Views of the run"
    tabs={own}
    isMinor={questions.size > 1}
    {current}
    {onchoose}
    {actions}
    {children}
  />
{/snippet}

{#if questions.size > 1}
  <Tabs
    label="Questions"
    tabs={[...questions.keys()]}
    current={question}
    onchoose={(other) => onchoose(questions.get(other)?.[0] ?? current)}
  >
    <div>{@render answers()}</div>
  </Tabs>
{:else}
  {@render answers()}
{/if}
