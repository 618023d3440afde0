<!-- @component A table that the handler has put into words. An interval goes below its value. -->
<script lang="ts">
  import type { Worded } from "../../src-main/runs/prediction/rows.ts";

  interface Props extends Worded {
    caption?: string;
    /** With it, each row's first cell is a button. */
    onchoose?: (first: string) => void;
  }

  const { caption, header, rows, keys, onchoose }: Props = $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (A keyboard must be able to scroll it.) -->
<div class="scrolls" tabindex="0" role="group" aria-label={caption ?? header[0]}>
  <table>
    {#if caption}<caption class="muted">{caption}</caption>{/if}
    <thead>
      <tr>
        {#each header as heading, column (column)}
          <th class={{ number: column >= keys }}>{heading}</th>
        {/each}
      </tr>
    </thead>
    <tbody>
      {#each rows as cells, row (row)}
        <tr>
          {#each cells as cell, column (column)}
            {@const [value, interval] = column >= keys ? cell.split(/ (?=\()/) : [cell]}
            {#if onchoose && column === 0}
              <th scope="row" class="clip">
                <button class="quiet" onclick={() => onchoose(cell)}>{cell}</button>
              </th>
            {:else}
              <td class={{ number: column >= keys }}>
                {value}{#if interval}<div class="muted small">{interval}</div>{/if}
              </td>
            {/if}
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  caption {
    margin-bottom: 4px;
    text-align: left;
  }
  tbody th {
    max-width: 160px;
    padding: 0 2px;
  }
</style>
