// Colours PLASMA as it is typed. Everything that needs meaning comes from the language server.

import { HighlightStyle, indentUnit, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { tags } from '@lezer/highlight';

const KEYWORDS = new Set(
  `and asm break const continue def done downto drop else elsif end export fin for if import include is loop
   next not or otherwise predef repeat return step struc sysflags to until wend when while`.split(/\s+/),
);
const TYPES = new Set(['byte', 'char', 'res', 'var', 'word']);

const language = StreamLanguage.define({
  token(stream) {
    if (stream.match(/^\/\/.*/)) return 'comment';
    if (stream.match(/^"(\\.|[^"\\])*"?/) || stream.match(/^'(\\.|[^\\])'/)) return 'string';
    if (stream.match(/^(\$[\da-f]+|\d+)/i)) return 'number';
    if (!stream.match(/^[a-z_]\w*/i)) {
      stream.next();
      return null;
    }
    const word = stream.current().toLowerCase();
    if (KEYWORDS.has(word)) return 'keyword';
    if (TYPES.has(word)) return 'typeName';
    return stream.peek() === '(' ? 'variableName.function' : null;
  },
  languageData: { commentTokens: { line: '//' } },
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--quiet)' },
  { tag: tags.string, color: 'var(--string)' },
  { tag: tags.number, color: 'var(--number)' },
  { tag: tags.keyword, color: 'var(--keyword)' },
  { tag: tags.typeName, color: 'var(--type)' },
  { tag: tags.function(tags.variableName), color: 'var(--call)' },
]);

export const plasmaSyntax = [language, syntaxHighlighting(colours), indentUnit.of('    ')];
