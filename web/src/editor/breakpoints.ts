// The breakpoints in the margin, and the line at which the program has stopped.

import { RangeSet, StateEffect, StateField } from '@codemirror/state';
import type { EditorState } from '@codemirror/state';
import { Decoration, EditorView, gutter, GutterMarker, keymap, lineNumbers } from '@codemirror/view';
import type { BlockInfo } from '@codemirror/view';

const dot = new (class extends GutterMarker {
  override elementClass = 'breakpoint';
})();

/** Takes the offset of a line's start. */
const toggled = StateEffect.define<number>();
export const stoppedAt = StateEffect.define<number | null>();

export const breakpointField = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(before, { changes, effects, state }) {
    let set = before.map(changes);
    for (const effect of effects) {
      if (!effect.is(toggled)) continue;
      const others = set.update({ filter: (from) => state.doc.lineAt(from).from !== effect.value });
      set = others.size < set.size ? others : set.update({ add: [dot.range(effect.value)] });
    }
    return set;
  },
});

const stopField = StateField.define({
  create: () => Decoration.none,
  update(before, { docChanged, effects }) {
    const at = effects.find((effect) => effect.is(stoppedAt))?.value;
    if (typeof at === 'number') return Decoration.set(Decoration.line({ class: 'stopped-line' }).range(at));
    return at === null || docChanged ? Decoration.none : before;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function breakpointLines(state: EditorState): number[] {
  const lines: number[] = [];
  state.field(breakpointField).between(0, state.doc.length, (from) => {
    lines.push(state.doc.lineAt(from).number);
  });
  return lines;
}

function toggle(view: EditorView, offset: number): boolean {
  const { from, number } = view.state.doc.lineAt(offset);
  const verb = breakpointLines(view.state).includes(number) ? 'removed from' : 'set at';
  view.dispatch({ effects: [toggled.of(from), EditorView.announce.of(`Breakpoint ${verb} line ${number}`)] });
  return true;
}

const domEventHandlers = { mousedown: (view: EditorView, line: BlockInfo) => toggle(view, line.from) };

export const breakpoints = [
  breakpointField,
  stopField,
  gutter({ class: 'breakpoints', markers: (view) => view.state.field(breakpointField), domEventHandlers }),
  lineNumbers({ domEventHandlers }),
  keymap.of([{ key: 'F9', run: (view) => toggle(view, view.state.selection.main.head) }]),
];
