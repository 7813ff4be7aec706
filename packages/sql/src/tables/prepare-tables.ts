import { plain } from '../compile/statement';
import type { Catalog, Ask } from '../dialects/dialect';
import type { Channel } from '../session/channel';
import type { Servers } from '../session/servers';
import type { Blueprint } from './blueprint';
import { definitionsOf } from './definitions';
import { matchTables } from './match-tables';

const READING = { writes: false, primary: true, timeout: 120_000 };

/** Runs the store's own statements, whose rows are all text. */
export function askerOf(channel: Channel): Ask {
  return async (text, values) => (await channel.run(plain(text, values))).rows as string[][];
}

function readCatalog({ dialect, tables }: Blueprint, channel: Channel): Promise<Catalog> {
  return dialect.introspect(
    askerOf(channel),
    tables.map(({ name }) => name),
  );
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

/** Creates what is missing if asked to, then checks the models against the tables. */
export async function prepareTables(
  blueprint: Blueprint,
  servers: Servers,
  creates: boolean,
): Promise<void> {
  let catalog = await readCatalog(blueprint, servers.channel(READING));

  if (creates && blueprint.tables.some(({ name }) => !catalog.has(name))) {
    await createMissing(blueprint, servers);
    catalog = await readCatalog(blueprint, servers.channel(READING));
  }

  matchTables(blueprint, catalog);
}
