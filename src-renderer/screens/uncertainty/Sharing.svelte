<!-- @component Asks whether a parameter should be shared, and shows the answers so far. -->
<script lang="ts">
  import { untrack } from "svelte";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import type { Role } from "../../../src-main/runs/sharing/roles.ts";
  import Choose from "../../components/Choose.svelte";
  import { formatLoglik } from "../../components/format.ts";
  import Problems from "../../components/Problems.svelte";
  import Prose from "../../components/Prose.svelte";
  import { callOnce } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Underway from "../queue/Underway.svelte";

  const ROLES = [
    ["shared", "Shared", "one value for all"],
    ["pooled", "Pooled", "values around a common one"],
    ["specific", "Specific", "a value in each unit"],
  ] as const;

  const { run, detail }: { run: number; detail: RunDetail } = $props();
  const workspace = useWorkspace();
  const { project, queue, history } = workspace;
  const names = $derived(detail.columns.flatMap(({ name, role }) => (role ? [name] : [])));
  let parameter = $state(untrack(() => names[names.length - 1]));
  const present = $derived(detail.columns.find(({ name }) => name === parameter)?.role);
  const refits = $derived(history.value?.filter(({ contrasts }) => contrasts?.fit === run) ?? []);
  const answers = new Query("sharings", () => ({ project, run }), {
    key: () => refits.map(({ status }) => status),
  });

  function ask(role: Role): void {
    act(() =>
      callOnce("startSharing", { project, run, parameter, role }).then(() => queue.refresh()),
    );
  }
</script>

<section class="card stack tight" aria-label="Sharing">
  <h2>Should it be shared?</h2>
  <div class="row wrap">
    <Choose label="Parameter" options={names} bind:value={parameter} />
    {#each ROLES.filter(([role]) => role !== present) as [role, , words] (role)}
      <button onclick={() => ask(role)}>Refit with {words}</button>
    {/each}
  </div>
  <Problems problems={answers.problems} />
  {#each refits as { id } (id)}<Underway run={id} />{/each}
  {#each answers.value ?? [] as sharing (String([sharing.parameters, sharing.roles]))}
    <p><Prose text={sharing.answer} /></p>
    <table>
      <thead>
        <tr>
          <th><code>{sharing.parameters.join(", ")}</code></th>
          {#each ["Log-likelihood", "s.e.", "Parameters", "AIC"] as heading (heading)}<th
              class="number"
            >
              {heading}
            </th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each ROLES as [role, words] (role)}
          {@const own = sharing[role]}
          {#if own}<tr>
              <th scope="row">
                {words}, <a href={workspace.href("results", own.run)}>run {own.run}</a>
              </th>
              <td class="number">{formatLoglik(own.loglik)}</td>
              <td class="number">{formatLoglik(own.se)}</td>
              <td class="number">{own.parameters}</td>
              <td class="number">{formatLoglik(own.aic)}</td>
            </tr>{/if}
        {/each}
      </tbody>
    </table>
    <Problems problems={sharing.problems} />
  {:else}
    <p class="muted small">
      The refit starts from this estimate and takes about as long as a search. The two are then
      compared by AIC.
    </p>
  {/each}
</section>
