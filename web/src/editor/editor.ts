// One CodeMirror view, and a state for each file, so that each keeps its undo history and breakpoints.

import { acceptCompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { lintKeymap } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { Compartment, EditorState } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap } from '@codemirror/view';
import type { Place, SourceFile } from '../core/types';
import { assistance, recheck } from './assistance';
import { breakpointField, breakpointLines, breakpoints, stoppedAt } from './breakpoints';
import type { LanguageClient } from './client';
import { plasmaSyntax } from './syntax';

export class Editor {
  onEdit: () => void = () => undefined;
  onBreakpoints: () => void = () => undefined;
  private readonly view: EditorView;
  private readonly states = new WeakMap<SourceFile, EditorState>();
  /** What depends on the file's name. */
  private readonly named = new Compartment();
  private shown: SourceFile | undefined;

  constructor(
    parent: HTMLElement,
    private readonly client: LanguageClient,
  ) {
    this.view = new EditorView({ parent });
  }

  show(file: SourceFile): void {
    this.markStop(null);
    this.shown = file;
    this.view.setState(this.states.get(file) ?? this.newState(file));
    const attributes = EditorView.contentAttributes.of({ 'aria-label': `Source of ${file.name}`, tabindex: '0' });
    this.view.dispatch({
      effects: [this.named.reconfigure([assistance(this.client, file.name), attributes]), recheck.of(null)],
    });
  }

  focus(): void {
    this.view.focus();
  }

  breakpointsIn(files: SourceFile[]): Place[] {
    return files.flatMap((file) => {
      const state = this.states.get(file);
      return state ? breakpointLines(state).map((line) => ({ file: file.name, line })) : [];
    });
  }

  /** Shows where the program has stopped in this file, or that it has not. */
  markStop(line: number | null): void {
    if (!this.shown) return;
    const at = line === null ? null : this.startOf(line);
    const scroll = at === null ? [] : [EditorView.scrollIntoView(at, { yMargin: 60 })];
    this.view.dispatch({ effects: [stoppedAt.of(at), ...scroll] });
  }

  moveTo(line: number): void {
    this.view.dispatch({ selection: { anchor: this.startOf(line) }, scrollIntoView: true });
  }

  private startOf(line: number): number {
    const { doc } = this.view.state;
    return doc.line(Math.min(Math.max(line, 1), doc.lines)).from;
  }

  private newState(file: SourceFile): EditorState {
    return EditorState.create({
      doc: file.text,
      extensions: [
        breakpoints,
        history(),
        highlightActiveLine(),
        highlightSpecialChars(),
        bracketMatching(),
        plasmaSyntax,
        this.named.of([]),
        keymap.of([
          { key: 'Tab', run: acceptCompletion },
          indentWithTab,
          ...defaultKeymap,
          ...historyKeymap,
          ...searchKeymap,
          ...lintKeymap,
        ]),
        EditorView.updateListener.of(({ state, startState, docChanged }) => {
          this.states.set(file, state);
          if (docChanged) {
            file.text = state.doc.toString();
            this.onEdit();
          } else if (state.field(breakpointField) !== startState.field(breakpointField)) {
            this.onBreakpoints();
          }
        }),
      ],
    });
  }
}
