<!-- @component The frame of each screen of a project. -->
<script lang="ts">
  import ArrowRight from "@lucide/svelte/icons/arrow-right";
  import type { Snippet } from "svelte";
  import type { Screen } from "../../src-main/fronts/app/desktop.ts";
  import { titleOf } from "../state/route.svelte.ts";
  import { useWorkspace } from "../state/workspace.svelte.ts";

  interface Props {
    title: string;
    lead: string;
    next?: { screen: Screen; isReady: boolean };
    actions?: Snippet;
    children: Snippet;
  }

  const { title, lead, next, actions, children }: Props = $props();
  const workspace = useWorkspace();
  let heading: HTMLElement;

  // A keyboard or a screen reader carries on from the top of the new screen.
  $effect(() => heading.focus());
</script>

<header class="row wrap">
  <div class="grow">
    <h1 bind:this={heading} tabindex="-1">{title}</h1>
    <p class="muted">{lead}</p>
  </div>
  {@render actions?.()}
  {#if next}
    <a class={["button", next.isReady && "primary"]} href={workspace.href(next.screen)}>
      {titleOf(next.screen)}
      <ArrowRight size={15} />
    </a>
  {/if}
</header>
<div class="stack body">{@render children()}</div>

<style>
  header {
    padding: 16px 24px 12px;
  }
  header > div {
    flex-basis: 240px;
  }
  h1 {
    outline: none;
  }
  .body {
    position: relative;
    flex: 1;
    min-height: 0;
    padding: 2px 24px 20px;
    overflow-y: auto;
  }
</style>
