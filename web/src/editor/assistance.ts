// Errors, completion, hover and formatting in CodeMirror, from the language server.

import { autocompletion } from '@codemirror/autocomplete';
import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { linter } from '@codemirror/lint';
import type { Diagnostic } from '@codemirror/lint';
import { StateEffect } from '@codemirror/state';
import type { Extension, Text } from '@codemirror/state';
import { hoverTooltip, keymap } from '@codemirror/view';
import type { EditorView, Tooltip } from '@codemirror/view';
import { element } from '../ui/dom';
import { attempt } from '../ui/messages';
import type { LanguageClient, Position, Range } from './client';

interface Markup {
  value: string;
}

interface Item {
  label: string;
  kind?: number;
  detail?: string;
  documentation?: Markup | string;
  textEdit?: Edit;
}

interface Edit {
  range: Range;
  newText: string;
}

const SEVERITIES = ['error', 'error', 'warning', 'info', 'hint'] as const;
const KINDS: Record<number, string> = { 3: 'function', 5: 'property', 6: 'variable', 14: 'keyword', 21: 'constant' };

/** Something other than the file's own text has changed. */
export const recheck = StateEffect.define();

function positionOf(text: Text, offset: number): Position {
  const line = text.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

function offsetOf(text: Text, { line, character }: Position): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

const spanOf = (text: Text, { start, end }: Range) => ({ from: offsetOf(text, start), to: offsetOf(text, end) });

/** The server's Markdown, as text: only its code fences are heeded. */
function describe(markdown: string): HTMLElement {
  const parts = markdown.split(/^```.*$/m).map((part, index) => element(index % 2 ? 'pre' : 'p', {}, part.trim()));
  return element('div', { className: 'description' }, ...parts.filter((part) => part.textContent));
}

export function assistance(client: LanguageClient, name: string): Extension {
  const ask = <T>(method: string, text: Text, offset: number) =>
    client.request<T>(method, name, { position: positionOf(text, offset) });

  async function check({ state }: EditorView): Promise<Diagnostic[]> {
    return (await client.problemsIn(name)).map(({ range, severity = 1, message }) => ({
      ...spanOf(state.doc, range),
      severity: SEVERITIES[severity] ?? 'error',
      message,
    }));
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const { state, pos, explicit } = context;
    const word = context.matchBefore(/[a-z_]\w*/i);
    if (!word && !explicit && !context.matchBefore(/include "|[.:>]/)) return null;
    const items = (await ask<Item[]>('completion', state.doc, pos)) ?? [];
    const replaced = items[0]?.textEdit?.range;
    return {
      from: replaced ? offsetOf(state.doc, replaced.start) : (word?.from ?? pos),
      validFor: /^\w+$/,
      options: items.map(({ label, kind = 0, detail = '', documentation }) => ({
        label,
        detail,
        type: KINDS[kind] ?? 'text',
        ...(documentation && {
          info: () => describe(typeof documentation === 'string' ? documentation : documentation.value),
        }),
      })),
    };
  }

  async function hover({ state }: EditorView, offset: number): Promise<Tooltip | null> {
    const found = await ask<{ contents: Markup; range: Range }>('hover', state.doc, offset);
    if (!found) return null;
    const { from, to } = spanOf(state.doc, found.range);
    return { pos: from, end: to, above: true, create: () => ({ dom: describe(found.contents.value) }) };
  }

  function format(view: EditorView): boolean {
    const { doc } = view.state;
    attempt(async () => {
      const edits = await client.request<Edit[]>('formatting', name, { options: { tabSize: 4, insertSpaces: true } });
      if (!edits || view.state.doc !== doc) return;
      view.dispatch({ changes: edits.map(({ range, newText }) => ({ ...spanOf(doc, range), insert: newText })) });
    });
    return true;
  }

  return [
    linter(check, {
      delay: 300,
      needsRefresh: ({ transactions }) => transactions.some(({ effects }) => effects.some((it) => it.is(recheck))),
    }),
    autocompletion({ override: [complete] }),
    hoverTooltip(hover),
    keymap.of([{ key: 'Shift-Alt-f', run: format }]),
  ];
}
