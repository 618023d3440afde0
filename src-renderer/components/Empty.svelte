<!-- @component Says why there is nothing here, and what to do about it. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    title: string;
    link?: { href: string; text: string };
    children: Snippet;
  }

  const { title, link, children }: Props = $props();
</script>

<div class="stack tight">
  <h2>{title}</h2>
  <p class="muted">{@render children()}</p>
  {#if link}<a class="button" href={link.href}>{link.text}</a>{/if}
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
