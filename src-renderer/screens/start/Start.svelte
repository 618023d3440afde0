<script lang="ts">
  import FolderOpen from "@lucide/svelte/icons/folder-open";
  import Plus from "@lucide/svelte/icons/plus";
  import Problems from "../../components/Problems.svelte";
  import icon from "../../icon.svg";
  import ThemePicker from "../../shell/ThemePicker.svelte";
  import { act } from "../../state/notices.svelte.ts";
  import { chooseProject, newProject, openExample } from "../../state/projects.ts";
  import { Query } from "../../state/query.svelte.ts";
  import Recent from "./Recent.svelte";

  const home = new Query("home", () => ({}));
  let isOpening = $state(false);

  function open(name: string): void {
    isOpening = true;
    act(() => openExample(name).finally(() => (isOpening = false)));
  }
</script>

<svelte:head><title>Panelfit</title></svelte:head>

{#snippet examples(areSimulated: boolean)}
  <div class="columns" style:--column="160px">
    {#each home.value?.examples.filter(({ isSimulated }) => isSimulated === areSimulated) ?? [] as { name, summary } (name)}
      <button class="choice" disabled={isOpening} onclick={() => open(name)}>
        <strong>{name}</strong>
        <span class="muted grow">{summary}</span>
        <span>
          <span class="badge">{areSimulated ? "Simulated by Panelfit" : "Real data"}</span>
        </span>
      </button>
    {/each}
  </div>
{/snippet}

<main>
  <header class="row">
    <img src={icon} alt="" width="44" height="44" />
    <div class="grow">
      <h1>Panelfit</h1>
      <p class="muted">Fit stochastic compartment models to many time series at once.</p>
    </div>
    <ThemePicker />
  </header>

  <section class="stack">
    <h2>Your projects</h2>
    <div class="row">
      <button class="primary large grow" onclick={() => act(newProject)}>
        <Plus size={16} />New project
      </button>
      <button class="large grow" onclick={() => act(chooseProject)}>
        <FolderOpen size={16} />Open…
      </button>
    </div>
    <Problems problems={home.problems} />
    {#if home.value}<Recent recent={home.value.recent} onchange={() => home.refresh()} />{/if}
  </section>

  <section class="stack" aria-label="Examples">
    <h2>Examples</h2>
    {@render examples(true)}
    <h2 class="later">Measles in 20 UK towns, 1950–1963</h2>
    {@render examples(false)}
    <p class="muted small">
      The three variants of Wheeler, Abkemeier and Ionides, on the model of He, Ionides and King
      (2010). Data from Korevaar, Metcalf and Grenfell (2020), as distributed with pypomp.
    </p>
  </section>

  {#if home.value}
    <footer class="muted small">
      Version {home.value.version} · An example opens as a project of your own, in {home.value
        .folder}
    </footer>
  {/if}
</main>

<style>
  main {
    display: grid;
    grid-template: auto 1fr auto / 300px minmax(0, 1fr);
    gap: 40px 56px;
    max-width: 1120px;
    flex: 1 0 auto;
    width: 100%;
    margin: 0 auto;
    padding: 72px 40px 24px;
  }
  header,
  footer {
    grid-column: 1 / -1;
    gap: 14px;
    overflow-wrap: anywhere;
  }
  h1 {
    font-size: 24px;
    line-height: 1.2;
  }
  .later {
    margin-top: 16px;
  }
  .badge {
    margin-top: 6px;
  }
</style>
