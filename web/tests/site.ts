// A plain static server, with the site in a sub-folder.

import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';

export const REPOSITORY = join(import.meta.dirname, '../..');
const ROOT = join(REPOSITORY, 'target/web');
const FOLDER = '/some/folder/';
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export function builtFiles(): Map<string, Buffer> {
  const names = ['index.html', ...readdirSync(join(ROOT, 'assets')).map((name) => `assets/${name}`)];
  return new Map(names.map((name) => [name, readFileSync(join(ROOT, name))]));
}

export interface Site {
  url: string;
  /** A test may add its own. */
  files: Map<string, Buffer>;
  close(): void;
}

export async function serve(): Promise<Site> {
  const files = builtFiles();
  const server = createServer(({ url = '' }, response) => {
    const path = decodeURIComponent(url.replace(/\?.*/, '')).replace(/\/$/, '/index.html');
    const file = path.startsWith(FOLDER) ? files.get(path.slice(FOLDER.length)) : undefined;
    response.writeHead(file ? 200 : 404, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' });
    response.end(file);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  const close = () => {
    server.close().closeAllConnections();
  };
  return { url: `http://127.0.0.1:${port}${FOLDER}`, files, close };
}
