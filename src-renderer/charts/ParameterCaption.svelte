<script lang="ts">
  import type { Column } from "../../src-main/presentation/views/results.ts";

  const { column, unit }: { column: Column; unit: string } = $props();
</script>

<code>{column.name}</code>
<span class="grow clip muted small" title={column.label}>{column.label}</span>
<span class="badge"><span class="clip">{column.isShared ? "shared" : unit}</span></span>

<style>
  .badge {
    max-width: 40%;
  }
</style>
