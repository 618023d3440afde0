<!-- @component The newest run of one kind that looks on from a fit. -->
<script lang="ts">
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Outlook from "./Outlook.svelte";

  const { run, kind }: { run: number; kind: string } = $props();
  const { history } = useWorkspace();
  const entry = $derived(
    history.value?.find(
      (other) => other.looksFrom === run && other.kind === kind && other.status !== "cancelled",
    ),
  );
</script>

{#if entry}{#key entry.id}<Outlook {entry} />{/key}{/if}
