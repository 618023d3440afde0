<script lang="ts">
  import { runName } from "../../../src-main/common/wording.ts";
  import Empty from "../../components/Empty.svelte";
  import Page from "../../components/Page.svelte";
  import Pager from "../../components/Pager.svelte";
  import Problems from "../../components/Problems.svelte";
  import { Paging } from "../../state/paging.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import RunCard from "./RunCard.svelte";

  const { history } = useWorkspace();
  const paging = new Paging(
    () => history.value ?? [],
    20,
    (run) => `${runName(run)} ${run.note}`,
  );
  const pin = (edited: number): void => paging.pin(({ id }) => id === edited);
  // The command line may have added some.
  history.refresh();
</script>

<Page title="History" lead="Every run keeps the model, data and settings that it was made with.">
  {#snippet actions()}<Pager {paging} noun="run" />{/snippet}
  <Problems problems={history.problems} />
  {#each paging.shown as run (run.id)}<RunCard {run} onedit={() => pin(run.id)} />{/each}
  {#if history.value?.length === 0}
    <Empty title="No runs yet" goTo="search">Each search that you start is kept here.</Empty>
  {/if}
</Page>
