// The Share menu.

import type { Core } from '../core/client';
import { linkTo } from '../share/link';
import { playerFile } from '../share/player-file';
import { mainFile } from '../store/project';
import { ask } from './ask';
import { download } from './dom';
import { onClick, tell } from './messages';
import type { Session } from './session';
import type { Workbench } from './workbench';

const BLOCKS = { '140K': 280, '800K': 1600 };

export function bindSharing(core: Core, workbench: Workbench, session: Session): void {
  const named = (extension: string) => mainFile(workbench.project).name.replace(/pla$/i, extension);
  const ship = (name: string, blocks: number) => core.call('ship', session.program(), name, blocks);

  onClick('copy-link', async () => {
    const link = await linkTo(workbench.project);
    try {
      await navigator.clipboard.writeText(link);
      tell('The link is on the clipboard.');
    } catch {
      await ask('Copy this link', link);
    }
  });
  onClick('ship', async () => {
    download(named('po'), await ship(named('po'), BLOCKS['800K']));
  });
  onClick('ship-floppy', async () => {
    download(named('dsk'), await ship(named('dsk'), BLOCKS['140K']));
  });
  onClick('ship-page', async () => {
    const { name, machine } = workbench.project;
    download(named('html'), await playerFile(name, machine, await ship(named('po'), BLOCKS['800K'])));
  });
}
