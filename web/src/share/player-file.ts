// Makes the single HTML file that plays a program offline.

import wasmUrl from '../../generated/plasmabox_bg.wasm?url';
import type { Bytes, MachineName } from '../core/types';
import workerUrl from '../core/worker?worker&url';
import viewStyle from '../machine/view.css?inline';
import workletUrl from '../machine/worklet?worker&url';
import { pack } from './bytes';
import type { Payload } from './player';
// Asking for it as a worker gets it bundled into one script.
import playerUrl from './player?worker&url';

async function fetchBytes(url: string): Promise<Bytes> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`Part of the playground could not be loaded: error ${response.status}.`);
  return new Uint8Array(await response.arrayBuffer());
}

export async function playerFile(title: string, machine: MachineName, disk: Bytes): Promise<string> {
  const packed = async (url: string) => pack(await fetchBytes(url));
  const payload: Payload = {
    machine,
    disk: await pack(disk),
    wasm: await packed(wasmUrl),
    worker: await packed(workerUrl),
    worklet: await packed(workletUrl),
  };
  const script = new TextDecoder().decode(await fetchBytes(playerUrl));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</title>
<link rel="icon" href="data:,">
<style>
html { color-scheme: dark; background: #14161b; font: 15px system-ui, sans-serif; text-align: center; }
main { width: min(100%, 125vh); margin: 3vh auto; }
${viewStyle}
</style>
<main id="machine"><p><button id="restart">Restart</button></p><p id="message" role="alert"></p></main>
<script id="payload" type="application/json">${JSON.stringify(payload)}</script>
<script>${script}</script>
</html>
`;
}
