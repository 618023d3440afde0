<!-- @component Says why there is nothing here, and what to do about it. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Screen } from "../../src-main/fronts/app/desktop.ts";
  import { titleOf } from "../state/route.svelte.ts";
  import { useWorkspace } from "../state/workspace.svelte.ts";

  const { title, goTo, children }: { title: string; goTo: Screen; children: Snippet } = $props();
  const workspace = useWorkspace();
</script>

<div class="stack tight">
  <h2>{title}</h2>
  <p class="muted">{@render children()}</p>
  <a class="button" href={workspace.href(goTo)}>Go to {titleOf(goTo)}</a>
</div>

<style>
  div {
    align-items: center;
    max-width: 420px;
    margin: 0 auto;
    padding: 44px 0;
    text-align: center;
  }
  a {
    margin-top: 8px;
  }
</style>
