<!-- @component Stands in for the system's file dialogs in a browser. -->
<script lang="ts">
  import ArrowUp from "@lucide/svelte/icons/arrow-up";
  import FileText from "@lucide/svelte/icons/file-text";
  import Folder from "@lucide/svelte/icons/folder";
  import { untrack } from "svelte";
  import type { PathRequest } from "../../src-main/fronts/app/desktop.ts";
  import Dialog from "../components/Dialog.svelte";
  import Problems from "../components/Problems.svelte";
  import type { Pending } from "../state/dialogs.svelte.ts";
  import { Query } from "../state/query.svelte.ts";

  const WORDS = {
    new: { title: "New project", field: "Save as", action: "Create" },
    open: { title: "Open a project or an analysis file", field: "File", action: "Open" },
    export: { title: "Export the analysis", field: "Into a new folder in", action: "Export" },
    results: { title: "Export the results", field: "Into a new folder in", action: "Export" },
  };

  const { request }: { request: Pending<PathRequest> } = $props();
  const { purpose, defaultPath, answer } = untrack(() => request);
  const { title, field, action } = WORDS[purpose];

  let path = $state(defaultPath);
  let entered = $state(defaultPath);
  /** A bare name for a new project is meant for the folder on show. */
  const whole = $derived(
    purpose === "new" && !/[\\/]/.test(path)
      ? entered.replace(/[^\\/]*$/, () => path.trim())
      : path.trim(),
  );
  const listing = new Query("listFolder", () => (path.trim() ? { path: whole } : undefined), {
    delay: 100,
  });
  const folder = $derived(listing.value);

  function enter(place: string): void {
    const separator = folder?.separator ?? "/";
    // Windows takes both.
    const cut = Math.max(path.lastIndexOf(separator), path.lastIndexOf("/"));
    const name = purpose === "new" ? path.slice(cut + 1) : "";
    path = (place.endsWith(separator) ? place : place + separator) + name;
    entered = path;
  }

  function selectName({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const name = /[^\\/]*(?=\.panelfit$)/.exec(path);
    if (name) currentTarget.setSelectionRange(name.index, name.index + name[0].length);
  }
</script>

<Dialog {title} choices={[action]} onanswer={(choice) => answer(choice && whole)}>
  <label class="field">
    <span>{field}</span>
    <input bind:value={path} required spellcheck="false" onfocus={selectName} />
  </label>
  <Problems problems={listing.problems} />
  <div class="folder">
    <div class="row top">
      <button
        type="button"
        class="icon"
        aria-label="Up a folder"
        disabled={!folder?.parent}
        onclick={() => enter(folder?.parent ?? "")}
      >
        <ArrowUp size={15} />
      </button>
      <span class="clip muted">{folder?.path}</span>
    </div>
    <ul>
      {#each folder?.entries ?? [] as entry (entry.path)}
        <li>
          {#if entry.isFolder}
            <button type="button" onclick={() => enter(entry.path)}>
              <Folder size={15} />{entry.name}
            </button>
          {:else}
            <button type="button" disabled={purpose !== "open"} onclick={() => answer(entry.path)}>
              <FileText size={15} />{entry.name}
            </button>
          {/if}
        </li>
      {:else}
        <li class="muted none">No folders, projects or analyses here.</li>
      {/each}
    </ul>
  </div>
</Dialog>

<style>
  .folder {
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }
  .top {
    padding: 3px;
    border-bottom: 1px solid var(--line);
  }
  ul {
    height: 220px;
    padding: 3px;
    overflow: hidden auto;
  }
  li button {
    justify-content: start;
    gap: 10px;
    width: 100%;
    padding: 0 7px;
    border: 0;
    font-weight: 400;
  }
  .none {
    padding: 8px;
  }
</style>
