<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import Dialog from "../components/Dialog.svelte";
  import Problems from "../components/Problems.svelte";
  import Prose from "../components/Prose.svelte";
  import { dialogs } from "../state/dialogs.svelte.ts";
  import { clearNotice, notice } from "../state/notices.svelte.ts";
  import PathDialog from "./PathDialog.svelte";
</script>

<svelte:window onhashchange={() => (notice.news = undefined)} />

{#if dialogs.question}
  {@const { title, text, choices, answer } = dialogs.question}
  <Dialog {title} {choices} onanswer={answer}><p>{text}</p></Dialog>
{/if}

{#if dialogs.path}
  <PathDialog request={dialogs.path} />
{/if}

{#if notice.problems.length > 0 || notice.news}
  <div class="card row" role="alert">
    <div class="grow">
      <Problems problems={notice.problems} />
      {#if notice.news}<p><Prose text={notice.news} /></p>{/if}
    </div>
    <button class="icon" aria-label="Dismiss" onclick={clearNotice}><X size={16} /></button>
  </div>
{/if}

<style>
  .card {
    flex: none;
    align-items: start;
    max-height: 35vh;
    margin-top: auto;
    padding: 6px 12px;
    overflow-y: auto;
    border-width: 2px 0 0;
    border-color: var(--accent);
    border-radius: 0;
  }
  .card p {
    padding: 5px 8px;
    overflow-wrap: anywhere;
  }
</style>
