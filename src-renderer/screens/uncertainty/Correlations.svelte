<script lang="ts">
  import type { Uncertainty } from "../../../src-main/runs/errors/report.ts";
  import { formatLoglik } from "../../components/format.ts";

  const { parameters, matrix }: Uncertainty["correlations"] = $props();
</script>

<section class="card stack tight" aria-label="Correlations">
  <h2>Correlations of the shared estimates</h2>
  <div class="scrolls">
    <table>
      <thead>
        <tr>
          <td></td>
          {#each parameters.slice(0, -1) as name (name)}<th class="number">
              <code>{name}</code>
            </th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each parameters.slice(1) as name, row (name)}
          <tr>
            <th scope="row"><code>{name}</code></th>
            {#each matrix[row + 1].slice(0, row + 1) as value, column (column)}
              <td class="number" style:--strength="{30 * value ** 2}%">{formatLoglik(value)}</td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  <p class="muted small">Near 1 or −1, the data can hardly tell two parameters apart.</p>
</section>

<style>
  table {
    width: auto;
  }
  tbody td {
    background: color-mix(in srgb, var(--accent) var(--strength), transparent);
  }
</style>
