<script lang="ts">
  import {
    acceptCompletion,
    autocompletion,
    closeBrackets,
    closeBracketsKeymap,
  } from "@codemirror/autocomplete";
  import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
  import { bracketMatching, indentOnInput } from "@codemirror/language";
  import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
  import { searchKeymap } from "@codemirror/search";
  import { EditorState, type Extension } from "@codemirror/state";
  import {
    EditorView,
    highlightActiveLine,
    keymap,
    lineNumbers,
    placeholder,
  } from "@codemirror/view";
  import { onMount } from "svelte";
  import type { Model } from "../../src-main/input/language/model.ts";
  import type { Place, Problem } from "../../src-main/common/problem.ts";
  import { complete } from "./completion.ts";
  import { modelLanguage } from "./language.ts";
  import { editorTheme } from "./theme.ts";

  interface Props {
    text: string;
    label: string;
    /** Without it, the text can only be read. */
    onedit?: (text: string) => void;
    problems?: Problem[];
    /** Its names are offered as completions. */
    model?: Model;
  }

  const { text, label, onedit, problems = [], model }: Props = $props();
  let parent: HTMLElement;
  let view: EditorView;
  let isReplacing = false;

  /** Tab is left alone, except to accept a completion, so that the keyboard is never trapped. */
  function editing(): Extension {
    return [
      history(),
      indentOnInput(),
      closeBrackets(),
      highlightActiveLine(),
      placeholder("Write a model here, or start from a template."),
      autocompletion({ override: [(context) => complete(context, model)], icons: false }),
      keymap.of([{ key: "Tab", run: acceptCompletion }, ...closeBracketsKeymap, ...historyKeymap]),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged && !isReplacing) onedit?.(state.doc.toString());
      }),
    ];
  }

  function rangeOf({ line = 1, column = 1, length = 1 }: Place): { from: number; to: number } {
    const { doc } = view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return { from: Math.min(from + column - 1, to), to: Math.min(from + column - 1 + length, to) };
  }

  export function reveal(place: Place): void {
    const { from, to } = rangeOf(place);
    view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    view.focus();
  }

  onMount(() => {
    const extensions = [
      onedit ? editing() : EditorState.readOnly.of(true),
      lineNumbers(),
      EditorView.lineWrapping,
      bracketMatching(),
      modelLanguage,
      editorTheme,
      keymap.of([...defaultKeymap, ...searchKeymap]),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.cspNonce.of(
        document.querySelector<HTMLElement>("meta[property=csp-nonce]")?.nonce ?? "",
      ),
    ];
    view = new EditorView({ parent, doc: text, extensions });
    return () => view.destroy();
  });

  $effect(() => {
    const wanted = view.state.toText(text);
    if (!wanted.eq(view.state.doc)) {
      isReplacing = true;
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: wanted } });
      isReplacing = false;
    }
    const diagnostics = problems.map((problem): Diagnostic => ({
      ...rangeOf(problem),
      severity: problem.severity,
      message: `${problem.message} ${problem.suggestion ?? ""}`.replaceAll("`", ""),
    }));
    view.dispatch(setDiagnostics(view.state, diagnostics));
  });
</script>

<div bind:this={parent}></div>

<style>
  div {
    flex: 1;
    min-height: 0;
  }
</style>
