// The text of the file that is shown. Each file keeps its own cursor and history of edits.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentLess,
  indentMore,
} from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, linter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation, Compartment, EditorState, type Extension, type Text } from "@codemirror/state";
import {
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";
import type { Bench } from "../bench";
import type { Fix, Name, Problem } from "../python/requests";
import { preference } from "../shell/preferences";
import { fileOf, isSource, isToml, LISTING, type Place } from "../work/work";
import { breakpointLines, debuggerGutter, setBreakpoints, setCurrentLine } from "./gutter";
import { indenting } from "./indenting";
import { highlighting, pbasic, toml } from "./languages";
import { nameHelp } from "./names";

const wrapping = new Compartment();
const fromOutside = Annotation.define<boolean>();
const SEVERITIES = { error: "error", warning: "warning", advice: "info", note: "hint" } as const;

export class Editor {
  readonly view = new EditorView();
  readonly wraps = preference("wraps", 0);
  readonly fontSize = preference("font-size", 12.5);
  readonly #bench: Bench;
  readonly #states = new Map<string, EditorState>();
  readonly #names = new Map<string, Name[]>();
  #shown = "";
  #line = 0;

  constructor(bench: Bench) {
    this.#bench = bench;
    bench.runner.report.watch((report) => {
      for (const slot of report?.slots ?? []) this.#names.set(slot.file, slot.names);
    });
    const { view } = this;
    this.wraps.watch(() => view.dispatch({ effects: this.#wrapAsChosen() }));
    this.fontSize.watch((size) => {
      document.body.style.setProperty("--code", `${size}px`);
      view.requestMeasure();
    });
    // The list of problems takes its room from the editor, which must not hide the caret.
    new ResizeObserver(() => {
      if (view.hasFocus) view.dispatch({ scrollIntoView: true });
    }).observe(view.scrollDOM);
  }

  #wrapAsChosen() {
    return wrapping.reconfigure(this.wraps.value ? EditorView.lineWrapping : []);
  }

  /** For a new work, whose files may have the same names as the last one's. */
  forget(): void {
    this.#states.clear();
    this.#names.clear();
    this.#shown = "";
  }

  show(name: string, text: string): void {
    const { view } = this;
    if (name !== this.#shown) {
      this.#states.set(this.#shown, view.state);
      this.#shown = name;
      const state = this.#states.get(name);
      view.setState(state ?? EditorState.create({ doc: text, extensions: this.#extensions(name) }));
      const { breakpoints } = this.#bench.desk.work.value;
      const lines = breakpoints.filter(([file]) => file === name).map(([, line]) => line);
      const effects = [setBreakpoints.of(lines), setCurrentLine.of(0), this.#wrapAsChosen()];
      view.scrollDOM.scrollTo(0, 0);
      view.dispatch({ effects, annotations: fromOutside.of(true), scrollIntoView: true });
      this.#line = 0;
    }
    if (!view.state.doc.eq(view.state.toText(text))) {
      const changes = { from: 0, to: view.state.doc.length, insert: text };
      view.dispatch({ changes, annotations: fromOutside.of(true) });
    }
  }

  markLine(line: number, scrolls: boolean): void {
    const { doc } = this.view.state;
    if (line === this.#line || line > doc.lines) return;
    this.#line = line;
    const scroll = line && scrolls ? [this.#scrollTo(doc.line(line).from)] : [];
    this.view.dispatch({ effects: [setCurrentLine.of(line), ...scroll] });
  }

  markProblems(problems: Problem[]): void {
    const { state } = this.view;
    const own = problems.filter(({ file, line }) => file === this.#shown && line > 0);
    const diagnostics = own.map(({ severity, message, line, column }): Diagnostic => {
      return { ...extentOf(state.doc, line, column), severity: SEVERITIES[severity], message };
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  goTo(line: number, column: number): void {
    const { from } = extentOf(this.view.state.doc, line, column);
    this.view.dispatch({ selection: { anchor: from }, effects: this.#scrollTo(from) });
    this.view.focus();
  }

  apply({ line, text }: Fix): void {
    const { from, to } = this.view.state.doc.line(line);
    this.view.dispatch({ changes: { from, to, insert: text } });
    this.view.focus();
  }

  #scrollTo(position: number) {
    return EditorView.scrollIntoView(position, { yMargin: 60 });
  }

  #extensions(name: string): Extension {
    const file = fileOf(this.#bench.desk.work.value, name);
    const isProgram = name === LISTING || (file && isSource(file));
    const names = () => this.#names.get(name) ?? [];
    return [
      isProgram
        ? [pbasic(this.#bench.facts.words), debuggerGutter, nameHelp(this.#bench, names), indenting]
        : [lineNumbers(), file && isToml(file) ? toml : []],
      highlighting,
      highlightSpecialChars(),
      bracketMatching(),
      history(),
      wrapping.of([]),
      linter(null), // If the first error brought this in, that would close the completions.
      // After Esc, CodeMirror lets Tab move the focus.
      keymap.of([
        { key: "Tab", run: typeTab, shift: indentLess },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      EditorState.readOnly.of(!file),
      EditorView.contentAttributes.of({
        "aria-label": isProgram ? "Program editor" : "File editor",
        tabindex: "0",
      }),
      // On a phone, following the current line must not scroll the board out of sight.
      EditorView.scrollHandler.of(
        (view, range) => !view.hasFocus && scrollInside(view, range.head),
      ),
      EditorView.updateListener.of((update) => this.#passOn(name, update)),
    ];
  }

  #passOn(name: string, update: ViewUpdate): void {
    const { state, startState, docChanged, transactions } = update;
    if (transactions.some((each) => each.annotation(fromOutside))) return;
    const { desk, runner } = this.#bench;
    if (docChanged || update.selectionSet || update.focusChanged) {
      const { head } = state.selection.main;
      const isTyped = transactions.some(
        (it) => it.isUserEvent("input") || it.isUserEvent("delete"),
      );
      const isInWord = isTyped && /\w/.test(state.sliceDoc(Math.max(0, head - 1), head));
      const place: Place | null = isInWord ? [name, state.doc.lineAt(head).number] : null;
      queueMicrotask(() => {
        runner.typedLine.value = place;
      });
    }
    const lines = breakpointLines(state);
    if (!docChanged && String(lines) === String(breakpointLines(startState))) return;
    const others = desk.work.value.breakpoints.filter(([file]) => file !== name);
    const breakpoints = [...others, ...lines.map((line): Place => [name, line])];
    const typed = docChanged ? { files: desk.filesWith({ [name]: state.doc.toString() }) } : {};
    desk.change({ ...typed, breakpoints });
  }
}

/** Indents the line, or within it moves on to the next column, as for lining up comments. */
function typeTab(view: EditorView): boolean {
  const { empty, head } = view.state.selection.main;
  const before = view.state.sliceDoc(view.state.doc.lineAt(head).from, head);
  if (!empty || !before.trim() || view.state.readOnly) return indentMore(view);
  view.dispatch(view.state.replaceSelection(" ".repeat(2 - (before.length % 2))));
  return true;
}

function scrollInside(view: EditorView, position: number): boolean {
  const { top, bottom } = view.lineBlockAt(position);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom + 20 > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 3;
  }
  return true;
}

/** The word at a column; with no column, the line's code. */
function extentOf(doc: Text, number: number, column: number): { from: number; to: number } {
  const { from, text } = doc.line(Math.max(1, Math.min(number, doc.lines)));
  const start = column ? Math.min(column - 1, text.length) : Math.max(0, text.search(/\S/));
  const pattern = column ? /^(\w+|.)/ : /^("[^"]*"|[^'])*/;
  const length = text.slice(start).match(pattern)?.[0].trimEnd().length ?? 0;
  return { from: from + start, to: from + start + length };
}
