// The client's side of the Language Server Protocol.

import type { Core } from '../core/client';
import type { Project } from '../store/project';

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Problem {
  range: Range;
  severity?: number;
  message: string;
}

interface Message {
  id?: number;
  result?: unknown;
  method?: string;
  params?: { uri: string; diagnostics: Problem[] };
}

export const uriOf = (name: string) => `file:///${encodeURIComponent(name.replace(/\p{Cs}/gu, '?'))}`;

export class LanguageClient {
  /** The dialect and file names that the server was started with. */
  private outline = '';
  /** The text of each file as the server has it. */
  private readonly texts = new Map<string, string>();
  private readonly problems = new Map<string, Problem[]>();
  private version = 0;

  constructor(
    private readonly core: Core,
    private readonly project: () => Project,
  ) {
    core.onRestart = () => (this.outline = '');
  }

  async problemsIn(name: string): Promise<Problem[]> {
    await this.update();
    return this.problems.get(uriOf(name)) ?? [];
  }

  /** Asks about a file. The answer is `null` if the server has none. */
  async request<T>(method: string, name: string, params: object): Promise<T | null> {
    await this.update();
    const replies = await this.send(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, ...params }, 1);
    return (replies.find(({ id }) => id === 1)?.result ?? null) as T | null;
  }

  /** Brings the server up to date. Every message is queued before the first is awaited. */
  private async update(): Promise<void> {
    const { files, plasma } = this.project();
    const outline = JSON.stringify([plasma, files.map(({ name }) => name)]);
    const sent: Promise<unknown>[] = [];
    if (outline !== this.outline) {
      this.outline = outline;
      this.texts.clear();
      sent.push(this.core.call('serve', files));
      sent.push(this.send('initialize', { rootUri: 'file:///', initializationOptions: { plasma } }, 0));
    }
    for (const { name, text } of files) {
      const before = this.texts.get(name);
      if (before === text) continue;
      this.texts.set(name, text);
      const textDocument = { uri: uriOf(name), version: ++this.version };
      sent.push(
        before === undefined
          ? this.send('textDocument/didOpen', { textDocument: { ...textDocument, languageId: 'plasma', text } })
          : this.send('textDocument/didChange', { textDocument, contentChanges: [{ text }] }),
      );
    }
    // An earlier call's messages may still be on their way.
    sent.push(this.send('initialized', {}));
    await Promise.all(sent);
  }

  private async send(method: string, params: object, id?: number): Promise<Message[]> {
    const replies = (await this.core.call('lsp', { jsonrpc: '2.0', id, method, params })) as Message[];
    for (const reply of replies) {
      if (reply.method === 'textDocument/publishDiagnostics' && reply.params) {
        this.problems.set(reply.params.uri, reply.params.diagnostics);
      }
    }
    return replies;
  }
}
