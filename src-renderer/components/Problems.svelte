<script lang="ts">
  import CircleAlert from "@lucide/svelte/icons/circle-alert";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import { type Choice, describePlace, type Problem } from "../../src-main/common/problem.ts";
  import { withoutFileAdvice } from "../../src-main/common/wording.ts";
  import Prose from "./Prose.svelte";

  const MOST_SHOWN = 5;

  /** What the forms call the keys of an analysis file. */
  const SETTINGS: Partial<Record<string, string>> = {
    start: "The start range",
    t0: "The start of the process",
    from: "The first time",
    to: "The last time",
    units: "The choice of units",
    starts: "The number of starts",
    iterations: "The number of iterations",
    particles: "The number of particles",
    replicates: "The number of replicates",
  };

  interface Props {
    problems: Problem[];
    /** With it, a problem's ways to read its table are offered as buttons. */
    onchoose?: (problem: Problem, choice: Choice) => void;
  }

  const { problems, onchoose }: Props = $props();

  function messageOf({ code, message, setting }: Problem): string {
    const key = setting?.findLast((part) => typeof part === "string");
    return code === "bad-setting" && key
      ? message.replace(/^`[^`]*`/, SETTINGS[key] ?? `The ${key}`)
      : message;
  }
</script>

{#if problems.length > 0}
  <div role="status">
    <ul>
      {#each problems.slice(0, MOST_SHOWN) as problem, index (index)}
        {@const Icon = problem.severity === "error" ? CircleAlert : TriangleAlert}
        <li class={problem.severity}>
          <Icon size={15} aria-label={problem.severity} role="img" />
          <p>
            {#if describePlace(problem) && !problem.setting}<strong>
                {describePlace(problem)}:
              </strong>{/if}
            <Prose text="{messageOf(problem)} {withoutFileAdvice(problem.suggestion ?? '')}" />
          </p>
          {#if onchoose && problem.choices}
            <div class="row wrap tight choices">
              {#each problem.choices as choice (choice.label)}
                <button onclick={() => onchoose(problem, choice)}>{choice.label}</button>
              {/each}
            </div>
          {/if}
        </li>
      {/each}
      {#if problems.length > MOST_SHOWN}
        <li class="muted">and {problems.length - MOST_SHOWN} more</li>
      {/if}
    </ul>
  </div>
{/if}

<style>
  ul {
    display: grid;
    gap: 4px;
  }
  li {
    display: flex;
    gap: 8px;
    padding: 7px 10px;
    border-radius: var(--radius);
  }
  li :global(svg) {
    margin-top: 2px;
  }
  .choices {
    justify-content: end;
    max-width: 50%;
  }
  button {
    color: var(--ink);
  }
  p {
    flex: 1;
    color: var(--ink);
    overflow-wrap: anywhere;
    white-space: normal;
  }
</style>
