<!-- @component A modal form. Its answer is the choice that submits it, or null. -->
<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    title: string;
    /** The last is the usual one. */
    choices?: string[];
    onanswer: (choice: string | null) => void;
    children: Snippet;
  }

  const { title, choices = [], onanswer, children }: Props = $props();
  const id = $props.id();
  let dialog: HTMLDialogElement;

  $effect(() => dialog.showModal());
</script>

<dialog
  bind:this={dialog}
  class="card"
  aria-labelledby={id}
  onclose={() => onanswer(dialog.returnValue || null)}
>
  <form method="dialog" class="stack">
    <h2 {id}>{title}</h2>
    {@render children()}
    <div class="row">
      <button type="button" onclick={() => dialog.close("")}>Cancel</button>
      {#each choices as choice (choice)}
        <button value={choice} class={{ primary: choice === choices.at(-1) }}>{choice}</button>
      {/each}
    </div>
  </form>
</dialog>

<style>
  dialog {
    width: 540px;
    margin: auto;
    padding: 20px;
    color: inherit;
    box-shadow: var(--shadow);
    overflow-wrap: anywhere;
  }
  dialog::backdrop {
    background: #0b0f1466;
  }
  h2 {
    font-size: 15px;
  }
  .row {
    justify-content: end;
    margin-top: 4px;
  }
</style>
