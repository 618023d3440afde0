<script lang="ts">
  import { onMount, untrack } from "svelte";
  import type { Command } from "../../src-main/fronts/app/desktop.ts";
  import Start from "../screens/start/Start.svelte";
  import { call } from "../state/api.ts";
  import { desktop } from "../state/dialogs.svelte.ts";
  import { act } from "../state/notices.svelte.ts";
  import { chooseProject, exportAnalysis, newProject, openFile } from "../state/projects.ts";
  import { currentRoute, go, hrefOf, START } from "../state/route.svelte.ts";
  import { theme } from "../state/theme.svelte.ts";
  import Overlays from "./Overlays.svelte";
  import ProjectLoader from "./ProjectLoader.svelte";

  const route = $derived(currentRoute());
  const project = $derived(route.kind === "project" ? route.project : null);

  function obey(command: Command): void {
    if (command.kind === "new") act(newProject);
    else if (command.kind === "choose") act(chooseProject);
    else if (command.kind === "open") act(() => openFile(command.path));
    else if (command.kind === "close") go(START);
    else if (project) {
      if (command.kind === "screen") go(hrefOf(project, command.screen));
      else act(() => exportAnalysis(project));
    }
  }

  /** A double click is one wish, except on the small buttons that step through a list. */
  function ignoreSecondClick(event: MouseEvent): void {
    if (event.detail < 2 || !(event.target as Element).closest("button:not(.icon)")) return;
    event.preventDefault();
    event.stopPropagation();
  }

  function showWhole({ target }: MouseEvent): void {
    const cut = (target as Element).closest<HTMLElement>(".clip");
    if (!cut || (cut.title && !cut.dataset.isCut)) return;
    cut.dataset.isCut = "true";
    cut.title = cut.scrollWidth > cut.clientWidth ? cut.innerText : "";
  }

  onMount(() => {
    act(async () => (theme.chosen = (await call("home", {})).theme));
    desktop?.onCommand(obey);
  });

  $effect(() => desktop?.showProject(project));

  $effect(() => {
    if (route.kind !== "open") return;
    const { path } = route;
    // Reloading, or going back, must not import an analysis a second time.
    location.replace(START);
    untrack(() => act(() => openFile(path)));
  });
</script>

<!-- A file dropped beside its target would otherwise replace the page. -->
<svelte:window
  onclickcapture={ignoreSecondClick}
  onmouseover={showWhole}
  ondragover={(event) => event.preventDefault()}
  ondrop={(event) => event.preventDefault()}
/>

{#if route.kind === "project"}
  {#key project}
    <ProjectLoader
      project={route.project}
      screen={route.screen}
      run={route.run}
      view={route.view}
    />
  {/key}
{:else}
  <Start />
{/if}
<Overlays />
