<!-- @component Gives a number if it can, and else the text as typed, for the review to explain. -->
<script lang="ts">
  import type { HTMLInputAttributes } from "svelte/elements";
  import type { Entered } from "../../src-main/input/analysis/draft.ts";
  import { parseNumber, parseWritten } from "../../src-main/input/data/cells.ts";

  interface Props extends Omit<HTMLInputAttributes, "value"> {
    value: Entered | undefined;
    onenter: (value: Entered | undefined) => void;
    /** In a time, `12/23` is no fraction. */
    isTime?: boolean;
  }

  const { value, onenter, isTime, ...attributes }: Props = $props();

  function read(text: string): Entered | undefined {
    const plain = text.trim().replace("−", "-");
    if (isTime) return parseNumber(plain) ?? (plain || undefined);
    // A rate is often thought of as one over a duration.
    const [above, below = 1, ...more] = plain
      .split("/")
      .map((part) => parseWritten(part.trim(), "point") ?? NaN);
    return more.length === 0 && Number.isFinite(above / below) ? above / below : plain || undefined;
  }

  // While it has the focus, "0." and "1e" stay as they are typed.
  let typed = $state<string>();
</script>

<input
  autocomplete="off"
  spellcheck="false"
  {...attributes}
  value={typed ?? String(value ?? "")}
  oninput={({ currentTarget }) => onenter(read((typed = currentTarget.value)))}
  onblur={() => (typed = undefined)}
/>
