<!-- @component A field for one of the search's settings. -->
<script lang="ts">
  import type { Entered } from "../../../src-main/input/analysis/draft.ts";
  import NumberInput from "../../components/NumberInput.svelte";
  import { hasError, problemsAt, useWorkspace } from "../../state/workspace.svelte.ts";

  interface Props {
    label: string;
    help: string;
    /** As an analysis file has it, such as `search.starts`. */
    key: string;
    value: Entered | undefined;
    /** What a blank stands for, if the setting may be left out. */
    placeholder?: string;
  }

  let { label, help, key, placeholder, value = $bindable() }: Props = $props();
  const workspace = useWorkspace();
</script>

<label class="field">
  <span>{label}</span>
  <NumberInput
    aria-label={label}
    {value}
    {placeholder}
    aria-invalid={hasError(problemsAt(workspace.problemsOf("search"), ...key.split(".")))}
    onenter={(entered) => (value = entered ?? (placeholder ? undefined : ""))}
  />
  <span class="muted small">{help}</span>
</label>
