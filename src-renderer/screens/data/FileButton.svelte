<script lang="ts">
  import type { Snippet } from "svelte";

  const {
    kind,
    onpick,
    children,
  }: { kind?: string; onpick: (file: File) => void; children: Snippet } = $props();
  let input: HTMLInputElement;

  function picked(): void {
    const file = input.files?.[0];
    if (file) onpick(file);
    // So that the same file, once mended, can be picked again.
    input.value = "";
  }
</script>

<button type="button" class={kind} onclick={() => input.click()}>{@render children()}</button>
<input bind:this={input} type="file" hidden onchange={picked} />
