<!-- @component A fit's profiles and slices, and the way to start another. -->
<script lang="ts">
  import { type Snippet, untrack } from "svelte";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import Choose from "../../components/Choose.svelte";
  import { formatWait } from "../../components/format.ts";
  import Problems from "../../components/Problems.svelte";
  import { callOnce } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Underway from "../queue/Underway.svelte";
  import Profile from "./Profile.svelte";

  /** The `children` come after the profiles, which are the better intervals. */
  const { run, detail, children }: { run: number; detail: RunDetail; children: Snippet } = $props();
  const { project, queue, history } = useWorkspace();
  let parameter = $state(untrack(() => detail.columns[0].name));
  let unit = $state(untrack(() => detail.units[0]));
  let points = $state<number | null>(null);
  let range = $state<{ from?: number | null; to?: number | null }>({});
  const targets = $derived([...detail.columns, ...detail.derived]);
  const isShared = $derived(targets.some((one) => one.name === parameter && one.isShared));
  const design = $derived({
    project,
    run,
    parameter,
    unit: isShared ? undefined : unit,
    points: points ?? undefined,
  });
  // A trial beside a running search would measure the contest between them.
  const cost = new Query(
    "profileCost",
    () => (queue.value && !queue.isAtWork && (points ?? 2) >= 2 ? design : undefined),
    { delay: 400 },
  );

  /** One that was given more points gives way to the run that has them. */
  const profiles = $derived(
    (history.value ?? [])
      .filter(({ holds, status }) => holds?.fit === run && status !== "cancelled")
      .filter(({ id }, _, all) =>
        all.every(({ holds, status }) => holds?.extends !== id || status === "failed"),
      ),
  );

  function begin(event: SubmitEvent): void {
    event.preventDefault();
    const iterations = (event.submitter as HTMLButtonElement).value === "slice" ? 0 : undefined;
    const input = { ...design, from: range.from ?? undefined, to: range.to ?? undefined };
    act(() => callOnce("startProfile", { ...input, iterations }).then(() => queue.refresh()));
  }
</script>

<form class="card stack tight" aria-label="New profile" onsubmit={begin}>
  <div class="row wrap spaced">
    <label class="row">
      <span class="muted">Parameter</span>
      <select bind:value={parameter} onchange={() => (range = {})}>
        {#each targets as { name } (name)}<option>{name}</option>{/each}
      </select>
    </label>
    {#if !isShared}<Choose label="In" options={detail.units} bind:value={unit} />{/if}
    {#each [["from", "From"], ["to", "To"]] as const as [key, label] (key)}
      <label class="row">
        <span class="muted">{label}</span>
        <input type="number" step="any" placeholder="Found for you" bind:value={range[key]} />
      </label>
    {/each}
    <label class="row">
      <span class="muted">Points</span>
      <input
        class="short"
        type="number"
        placeholder="Auto"
        min="2"
        max="1000"
        bind:value={points}
      />
    </label>
    <span class="grow"></span>
    <button class="primary">Find the interval</button>
    {#if detail.columns.filter((column) => column.isShared).length > 1}
      <button
        type="button"
        onclick={() =>
          act(() => callOnce("profileShared", { project, run }).then(() => queue.refresh()))}
      >
        Profile all shared
      </button>
    {/if}
    <button value="slice" title="Quicker, since nothing is searched, but it gives no interval">
      Slice
    </button>
  </div>
  <p class="muted small">
    A profile holds the parameter at each of a range of values, and searches the others again. It
    gives the interval to publish.
    {#if cost.value?.seconds && cost.problems.length === 0}It will take up to {formatWait(
        cost.value.seconds,
      )}.{/if}
    To run it on a cluster, pause it and send it from the queue.
  </p>
  <Problems problems={cost.problems} />
</form>
{#each profiles as entry (entry.id)}
  <section
    class="card stack tight"
    aria-label="{entry.kind === 'slice' ? 'Slice along' : 'Profile of'} {entry.holds?.target}"
  >
    <Profile {entry} onbegun={() => queue.refresh()} />
    <Underway run={entry.id} />
  </section>
{/each}
{@render children()}

<style>
  input {
    width: 122px;
  }
  .short {
    width: 64px;
  }
</style>
