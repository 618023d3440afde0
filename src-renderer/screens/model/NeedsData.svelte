<script lang="ts">
  import { hasData } from "../../../src-main/input/analysis/draft-sources.ts";
  import Empty from "../../components/Empty.svelte";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const workspace = useWorkspace();
</script>

<Empty title={hasData(workspace.draft) ? "The data need attention" : "No data yet"} goTo="data">
  The model is simulated at the times and in the units of your data.
</Empty>
