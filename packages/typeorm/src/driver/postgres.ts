import { applySettings, cancelStatement, HAS_EXACT_OUTPUT, ignore } from '@resourcery/sql/internal';

import { parseTimestamp } from '../catalog/column-info';
import { statementFailure } from './errors';
import type { ServerDriver } from './server-connection';

/** The members of pg's client that are used. They bypass TypeORM's logger and subscribers. */
interface Client {
  query(text: string): Promise<{ rows: Record<string, string>[] }>;
  end(): Promise<void>;
  getTypeParser(oid: number): (text: string) => unknown;
}

interface Settings {
  readonly hasExactOutput: boolean;
  /** The session's time zone, in hours east of UTC. */
  readonly utcOffset: number;
  /** Whether pg reads a column without a zone as UTC, and not as the process's local time. */
  readonly readsUtc: boolean;
}

const known = new WeakMap<Client, Settings>();

/** Sends the store's own statement. */
async function sendDirectly(client: Client, text: string): Promise<Record<string, string>[]> {
  try {
    return (await client.query(text)).rows;
  } catch (cause) {
    throw statementFailure(cause);
  }
}

async function readSettings(client: Client): Promise<Settings> {
  const rows = await sendDirectly(
    client,
    `select ${HAS_EXACT_OUTPUT} as exact, extract(timezone from now())::text as seconds`,
  );

  const settings = {
    hasExactOutput: rows[0]?.exact === 'true',
    utcOffset: Number(rows[0]?.seconds) / 3600,
    readsUtc: ['2020-01-01', '2020-07-01'].every(
      (day) => parseTimestamp(client, `${day} 00:00:00`).getTime() === Date.parse(day),
    ),
  };

  known.set(client, settings);

  return settings;
}

/**
 * The statement that corrects a connection's settings for one transaction, if it needs that. A
 * write needs the zone that pg reads in, or else a default of `now()` comes back hours off.
 */
async function settingsFor(client: Client, writes: boolean): Promise<string | undefined> {
  const { hasExactOutput, utcOffset, readsUtc } = known.get(client) ?? (await readSettings(client));
  const wanted = readsUtc ? 0 : -new Date().getTimezoneOffset() / 60;

  return hasExactOutput && (!writes || utcOffset === wanted)
    ? undefined
    : `select ${applySettings('transaction', wanted)}`;
}

export const postgresDriver: ServerDriver<Client> = {
  async setUp(runner, client, writes) {
    const settings = await settingsFor(client, writes);

    if (writes) await runner.startTransaction();
    if (!settings) return undefined;

    // A read gets a transaction of its own, so that the settings end with it.
    await sendDirectly(client, writes ? settings : `begin; ${settings}`);

    return writes ? undefined : (): Promise<unknown> => client.query('commit');
  },

  close: (client) => void client.end().catch(ignore),
  cancel: cancelStatement,
};
