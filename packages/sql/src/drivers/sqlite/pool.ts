import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

import { Mutex, storeError } from '@resourcery/store/internal';
import type Sqlite from 'better-sqlite3';

import { BoundedCache } from '../../compile/bounded-cache';
import type { RawRow } from '../../compile/row-reader';
import type { Statement } from '../../compile/statement';
import type { DriverError } from '../../dialects/dialect';
import { loadDriver } from '../load-driver';
import type { Pool, PooledConnection, PoolSettings, Result } from '../pool';
import { ignore } from '../timeouts';
import { explainFull } from './explain-full';
import { addMatchFunction } from './match-function';

const MAX_STATEMENTS = 1000;
const MAX_PAUSE = 25;

/** One connection to the file. */
class SqliteConnection {
  private readonly prepared = new BoundedCache<string, Sqlite.Statement>(MAX_STATEMENTS);

  constructor(
    readonly database: Sqlite.Database,
    private readonly wait: number,
    private settings: readonly string[],
  ) {
    addMatchFunction(database);
  }

  /** The driver's own way to wait for a busy file would stop the event loop. */
  async run(statement: Statement, timeout: number): Promise<Result> {
    const deadline = performance.now() + Math.min(timeout, this.wait);

    for (let attempt = 1; ; attempt++) {
      try {
        return this.execute(statement);
      } catch (error) {
        const isBusy = (error as DriverError).code?.startsWith('SQLITE_BUSY');
        if (!isBusy) throw explainFull(this.database, statement, error as DriverError);

        if (performance.now() >= deadline) {
          throw storeError(timeout < this.wait ? 'timeout' : 'unavailable', error);
        }
      }

      await pause(Math.min(attempt, MAX_PAUSE));
    }
  }

  private execute({ text, values, name }: Statement): Result {
    // Settings wait for the first statement, since they too can find the file busy.
    for (const setting of this.settings) this.database.pragma(setting);
    if (this.settings.length > 0) this.settings = [];

    let prepared = name === undefined ? undefined : this.prepared.get(name);

    if (!prepared) {
      prepared = this.database.prepare(text);

      if (prepared.reader) prepared.raw();
      if (name !== undefined) this.prepared.set(name, prepared);
    }

    return prepared.reader
      ? { rows: prepared.all(values) as RawRow[], changes: 0 }
      : { rows: [], changes: prepared.run(values).changes };
  }
}

/** The folders of the throw-away databases that are open. */
const temporaryFolders = new Set<string>();

function removeTemporaryFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true });

  temporaryFolders.delete(folder);
  if (temporaryFolders.size === 0) process.off('exit', removeTemporaryFolders);
}

function removeTemporaryFolders(): void {
  temporaryFolders.forEach(removeTemporaryFolder);
}

function createTemporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'resourcery-'));

  if (temporaryFolders.size === 0) process.on('exit', removeTemporaryFolders);
  temporaryFolders.add(folder);

  return folder;
}

/** A reader and a writer on one file. The reader sees only what the writer has committed. */
export function sqlitePool(url: string, { wait }: PoolSettings, creates: boolean): Pool {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer
  const Database = loadDriver<typeof Sqlite>('better-sqlite3', () => require('better-sqlite3'));
  const given = url.replace(/^sqlite:(?:\/\/)?/, '');

  // A database in SQLite's own memory has one connection, so a write would hold up every read.
  const temporary = given === ':memory:' ? createTemporaryFolder() : undefined;
  const path = temporary ? join(temporary, 'memory.db') : resolve(given);

  function open(settings: readonly string[]): SqliteConnection {
    try {
      const fileMustExist = !creates && !temporary;

      return new SqliteConnection(
        new Database(path, { timeout: 0, fileMustExist }),
        wait,
        settings,
      );
    } catch (cause) {
      const advice = creates ? '' : ' Check the path, or set createTables: true to create it.';

      throw new Error(`Cannot open ${path}: ${(cause as Error).message}.${advice}`, { cause });
    }
  }

  // The journal mode is part of the file, so only a new one is given a write-ahead log. In any
  // other, spilling a large transaction to disk would lock the reader out.
  const isNew = !statSync(path, { throwIfNoEntry: false })?.size && (creates || temporary);

  const writer = open([
    ...(isNew ? ['journal_mode = wal'] : []),
    `synchronous = ${temporary ? 'off' : 'full'}`,
    'foreign_keys = on',
    'cache_spill = off',
  ]);

  const reader = open(['query_only = on']);
  const writeLock = new Mutex();

  const reading: PooledConnection = {
    run: (statement, timeout) => reader.run(statement, timeout),
    release: ignore,
  };

  const writing: PooledConnection = {
    run: (statement, timeout) => writer.run(statement, timeout),
    release: () => writeLock.release(),
  };

  return {
    acquire: (writes, timeout) =>
      writes ? writeLock.acquire(timeout).then(() => writing) : Promise.resolve(reading),

    close(): Promise<void> {
      reader.database.close();
      writer.database.close();
      if (temporary) removeTemporaryFolder(temporary);

      return Promise.resolve();
    },
  };
}
