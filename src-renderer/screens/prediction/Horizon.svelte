<script lang="ts">
  let { period = "period", value = $bindable() }: { period?: string; value: number } = $props();
</script>

<label class="row">
  <span class="muted">{period[0].toUpperCase()}{period.slice(1)}s ahead</span>
  <input type="number" required min="1" bind:value />
</label>
