<!-- @component The manual's page on the model language, which is built into the app. -->
<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { Marked } from "marked";
  import page from "../../../docs/model-language.md?raw";

  const { onclose }: { onclose: () => void } = $props();

  const markdown = new Marked({
    renderer: {
      // The other pages are not here, and the window cannot leave the app.
      link({ tokens }): string {
        return this.parser.parseInline(tokens);
      },
    },
  });
  const sections = page
    .replace(/^# .*/, "## Overview")
    .split(/^## /m)
    .slice(1)
    .map((text) => ({
      title: text.slice(0, text.indexOf("\n")),
      html: markdown.parse(text.slice(text.indexOf("\n")), { async: false }),
    }));
  const headings: HTMLElement[] = $state([]);
</script>

<section class="card pane" aria-label="Language reference">
  <div class="row contents">
    <div class="row wrap grow">
      {#each sections as { title }, index (title)}
        <button class="quiet" onclick={() => headings[index].scrollIntoView()}>{title}</button>
      {/each}
    </div>
    <button class="icon" aria-label="Close the reference" onclick={onclose}><X size={16} /></button>
  </div>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (It scrolls, so the keyboard must reach it.) -->
  <div class="stack page" role="document" tabindex="0">
    {#each sections as { title, html }, index (title)}
      <h2 bind:this={headings[index]}>{title}</h2>
      <!-- eslint-disable-next-line svelte/no-at-html-tags -- It is our own page, fixed at build time. -->
      {@html html}
    {/each}
  </div>
</section>

<style>
  .contents {
    padding: 6px 8px;
    border-bottom: 1px solid var(--line);
  }
  .wrap {
    gap: 0;
  }
  .wrap button {
    padding-inline: 6px;
    font-size: 12px;
  }
  .page {
    position: relative;
    padding: 12px 16px 20px;
    overflow-y: auto;
    outline-offset: -2px;
  }
  h2 {
    padding-top: 6px;
    font-size: 15px;
  }
  .page :global(td) {
    vertical-align: top;
    white-space: normal;
  }
  .page :global(td:first-child) {
    width: 32%;
  }
  .page :global(:not(pre) > code) {
    border-radius: 3px;
    background: var(--sunken);
  }
  .page :global(pre) {
    padding: 8px 10px;
    border-radius: var(--radius);
    background: var(--sunken);
    white-space: pre-wrap;
  }
</style>
