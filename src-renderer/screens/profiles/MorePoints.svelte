<script lang="ts">
  import { untrack } from "svelte";
  import type { ProfileReport } from "../../../src-main/runs/profile/report.ts";
  import Dialog from "../../components/Dialog.svelte";
  import { formatValue } from "../../components/format.ts";
  import { callOnce } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const ENDS = [
    ["from", "From", 0],
    ["to", "To", -1],
  ] as const;

  interface Props {
    run: number;
    report: ProfileReport;
    onbegun: (run: number) => void;
    onclose: () => void;
  }

  const { run, report, onbegun, onclose }: Props = $props();
  const { project } = useWorkspace();
  const { points, open } = untrack(() => report);
  const more = $state<Record<"from" | "to" | "points", number | null>>({
    from: null,
    to: null,
    points: open.length > 0 ? 0 : 8,
  });

  function answer(choice: string | null): void {
    const range = { from: more.from ?? undefined, to: more.to ?? undefined };
    const input = { project, run, ...range, points: more.points || undefined };
    if (choice) act(() => callOnce("addPoints", input).then(onbegun));
    onclose();
  }
</script>

<Dialog title="Add points to {report.target}" choices={["Add"]} onanswer={answer}>
  <p>
    The points that it has are kept, and not searched again. A wider range is filled at the same
    spacing.
  </p>
  <div class="fields">
    {#each ENDS as [key, label, index] (key)}
      {@const placeholder = formatValue(points.at(index)?.value)}
      <label class="field">
        <span>{label}</span>
        <input type="number" step="any" {placeholder} bind:value={more[key]} />
      </label>
    {/each}
    <label class="field">
      <span>Further points within the range</span>
      <input type="number" min="0" max="1000" bind:value={more.points} />
    </label>
  </div>
</Dialog>
