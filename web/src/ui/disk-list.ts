// The dialog that lists the stored disks.

import type { Core } from '../core/client';
import type { Disk } from '../core/types';
import { imageOf, WORK } from '../store/disks';
import type { DiskStore } from '../store/disks';
import { byId, download, element } from './dom';
import { attempt, onClick, tell } from './messages';
import { asDisk, readFile } from './opening';
import type { Session } from './session';

export function bindDiskList(core: Core, session: Session, store: DiskStore): void {
  const dialog = byId('disks', 'dialog');

  function row(disk: Disk): HTMLElement {
    const button = (verb: string, action: () => unknown) => {
      const onclick = () => {
        attempt(action);
      };
      return element('button', { ariaLabel: `${verb} ${disk.name}`, onclick }, verb);
    };
    const boot = button('Boot', async () => {
      dialog.close();
      await session.boot([(await store.read(disk.key)) ?? disk]);
    });
    const save = button('Download', () => {
      download(disk.name, imageOf(disk));
    });
    const remove = button('Delete', async () => {
      if (!confirm(`Delete ${disk.name} from this browser?`)) return;
      await store.delete(disk.key);
      await refresh();
    });
    const buttons = disk.key.startsWith(WORK.key) ? [save, remove] : [boot, save, remove];
    return element('li', {}, element('span', {}, disk.name), ...buttons);
  }

  async function refresh(): Promise<void> {
    const rows = (await store.list()).map(row);
    const none = element('li', {}, 'Nothing has been written to a disk yet.');
    byId('disk-list', 'ul').replaceChildren(...(rows.length > 0 ? rows : [none]));
  }

  onClick('show-disks', async () => {
    await session.saveDisks();
    await refresh();
    dialog.showModal();
  });

  const chooser = byId('floppy', 'input');
  for (const drive of [0, 1]) {
    onClick(`insert-${drive + 1}`, () => {
      chooser.onchange = () => {
        const [file] = chooser.files ?? [];
        chooser.value = '';
        dialog.close();
        if (!file) return;
        attempt(async () => {
          await core.call('insert', drive, asDisk(await readFile(file)));
          tell(`${file.name} is in drive ${drive + 1}.`);
        });
      };
      chooser.click();
    });
  }
}
