<script lang="ts">
  import type { Screen } from "../../src-main/fronts/app/desktop.ts";
  import { problemsIn } from "../../src-main/common/problem.ts";
  import Problems from "../components/Problems.svelte";
  import { call } from "../state/api.ts";
  import { START } from "../state/route.svelte.ts";
  import Project from "./Project.svelte";

  const {
    project,
    screen,
    run,
    view,
  }: { project: string; screen: Screen; run?: number; view?: string } = $props();
  // svelte-ignore state_referenced_locally (Another project gets another component.)
  const opening = call("openDraft", { project });
</script>

{#await opening then opened}
  <Project {project} {opened} {screen} {run} {view} />
{:catch thrown}
  <main class="stack">
    <h1>This project cannot be opened</h1>
    <Problems problems={problemsIn(thrown)} />
    <a href={START}>Back to the start</a>
  </main>
{/await}

<style>
  main {
    max-width: 600px;
    margin: 0 auto;
    padding-top: 20vh;
  }
</style>
