import type { Warning } from '@resourcery/store';

import { plain } from '../compile/statement';
import type { Catalog, Ask } from '../dialects/dialect';
import type { Channel } from '../session/channel';
import type { Servers } from '../session/servers';
import type { Blueprint } from './blueprint';
import { definitionsOf } from './definitions';
import { earlierJoins, unusedJoinWarnings } from './earlier-tables';
import { matchTables } from './match-tables';

const READING = { writes: false, primary: true, timeout: 120_000 };

/** Runs the store's own statements, whose rows are all text. */
export function askerOf(channel: Channel): Ask {
  return async (text, values) => (await channel.run(plain(text, values))).rows as string[][];
}

function readCatalog(blueprint: Blueprint, channel: Channel): Promise<Catalog> {
  return blueprint.dialect.introspect(askerOf(channel), [
    ...blueprint.tables.map(({ name }) => name),
    ...earlierJoins(blueprint).map(({ mapping }) => mapping.table),
  ]);
}

async function createMissing(blueprint: Blueprint, servers: Servers): Promise<void> {
  const { definitionLock } = blueprint.dialect;
  const channel = servers.channel({ ...READING, writes: true });

  try {
    if (definitionLock) await channel.run(plain(definitionLock));

    // Another process may have made some of them in the meantime.
    for (const text of definitionsOf(blueprint, await readCatalog(blueprint, channel))) {
      await channel.run(plain(text));
    }

    await channel.commit();
  } finally {
    await channel.rollback();
  }
}

/** Plans the tables around what the database has, creates the rest if asked to, and checks them. */
export async function prepareTables(
  plan: (existing?: Catalog) => Blueprint,
  servers: Servers,
  creates: boolean,
): Promise<{ blueprint: Blueprint; warnings: Warning[] }> {
  const usual = plan();
  let catalog = await readCatalog(usual, servers.channel(READING));
  const blueprint = plan(catalog);

  if (creates && blueprint.tables.some(({ name }) => !catalog.has(name))) {
    await createMissing(blueprint, servers);
    catalog = await readCatalog(blueprint, servers.channel(READING));
  }

  matchTables(blueprint, catalog);

  return { blueprint, warnings: unusedJoinWarnings(blueprint, catalog) };
}
