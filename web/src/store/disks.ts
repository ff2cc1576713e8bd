// /WORK and the disks that a guest has changed, in IndexedDB.

import { openDB } from 'idb';
import type { DBSchema, IDBPDatabase } from 'idb';
import type { Bytes, Disk } from '../core/types';
import { newKey, whyNotStored } from './storage';

export const WORK = { key: 'work', name: 'WORK.po' };
const BLOCK_SIZE = 512;
/** Where a ProDOS volume's header gives its size in blocks. */
const TOTAL_BLOCKS = 2 * BLOCK_SIZE + 0x29;

interface Schema extends DBSchema {
  disks: { key: string; value: Disk & { revision: string } };
}

/** A `/WORK` other than the visitor's own. */
export function spareWork(name: string): Omit<Disk, 'bytes'> {
  return { key: `${WORK.key}-${newKey()}`, name };
}

/** A disk's file. A `/WORK` is kept without the empty blocks at its end. */
export function imageOf({ key, bytes }: Disk): Bytes {
  if (!key.startsWith(WORK.key)) return bytes;
  const blocks = new DataView(bytes.buffer, bytes.byteOffset).getUint16(TOTAL_BLOCKS, true);
  const whole = new Uint8Array(Math.max(blocks * BLOCK_SIZE, bytes.length));
  whole.set(bytes);
  return whole;
}

export class DiskStore {
  private database: Promise<IDBPDatabase<Schema>> | undefined;
  /** The revision of each disk that this tab last read or wrote. */
  private readonly revisions = new Map<string, string | undefined>();
  /** Where a disk goes now that another tab has changed the original. */
  private readonly copies = new Map<string, Omit<Disk, 'bytes'>>();
  /** What is on its way to the browser's store, or was refused by it. */
  private readonly unsaved = new Map<string, Disk>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly complain: (message: string) => void) {}

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  /** Reads a disk for a new machine. */
  read(key: string): Promise<Disk | undefined> {
    return this.inTurn(async () => {
      const unsaved = this.unsaved.get(key);
      if (unsaved) return unsaved;
      const stored = await this.open().then(
        (database) => database.get('disks', key),
        () => undefined,
      );
      this.revisions.set(key, stored?.revision);
      this.copies.delete(key);
      return stored;
    });
  }

  save(disk: Disk): void {
    this.unsaved.set(disk.key, disk);
    void this.inTurn(async () => {
      if (this.unsaved.get(disk.key) !== disk) return;
      try {
        await this.write(disk);
        if (this.unsaved.get(disk.key) === disk) this.unsaved.delete(disk.key);
      } catch (error) {
        this.complain(`${disk.name} is not saved: ${whyNotStored(error)}. Download it from Disks before you leave.`);
      }
    });
  }

  list(): Promise<Disk[]> {
    return this.inTurn(async () => {
      const stored = await this.open().then(
        (database) => database.getAll('disks'),
        () => [],
      );
      return [...stored.filter(({ key }) => !this.unsaved.has(key)), ...this.unsaved.values()];
    });
  }

  delete(key: string): Promise<void> {
    return this.inTurn(async () => {
      this.unsaved.delete(key);
      await (await this.open()).delete('disks', key);
    });
  }

  private async write(disk: Disk): Promise<void> {
    const transaction = (await this.open()).transaction('disks', 'readwrite');
    const put = async () => {
      let target = this.copies.get(disk.key) ?? disk;
      const theirs = await transaction.store.get(target.key);
      if (theirs && theirs.revision !== this.revisions.get(target.key)) {
        target = { key: `${disk.key}-${newKey()}`, name: `Copy of ${disk.name}` };
        this.copies.set(disk.key, { key: target.key, name: target.name });
        this.complain(`Another tab has changed ${disk.name}, so this tab's is kept in Disks as “${target.name}”.`);
      }
      const revision = newKey();
      await transaction.store.put({ key: target.key, name: target.name, bytes: disk.bytes, revision });
      return [target.key, revision] as const;
    };
    const [[key, revision]] = await Promise.all([put(), transaction.done]);
    this.revisions.set(key, revision);
  }

  private async open(): Promise<IDBPDatabase<Schema>> {
    this.database ??= openDB<Schema>('plasmabox', 1, {
      upgrade(database) {
        database.createObjectStore('disks', { keyPath: 'key' });
      },
    });
    return await this.database;
  }

  private inTurn<T>(job: () => Promise<T>): Promise<T> {
    const done = this.queue.then(job);
    this.queue = done.catch(() => undefined);
    return done;
  }
}
