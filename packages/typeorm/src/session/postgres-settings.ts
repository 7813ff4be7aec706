import { applySettings, HAS_EXACT_OUTPUT } from '@resourcery/store/internal';

import { statementFailure } from './failures';

/** The members of pg's client that are used. They bypass TypeORM's logger and subscribers. */
export interface SettingsClient {
  query(text: string): Promise<{ rows: Record<string, string>[] }>;
  getTypeParser(oid: number): (text: string) => unknown;
}

interface Settings {
  readonly hasExactOutput: boolean;
  /** The session's time zone, in hours east of UTC. */
  readonly utcOffset: number;
  /** Whether pg reads a column without a zone as UTC, and not as the process's local time. */
  readonly readsUtc: boolean;
}

const TIMESTAMP_OID = 1114;
const known = new WeakMap<SettingsClient, Settings>();

/** Sends the store's own statement. */
export async function sendDirectly(
  client: SettingsClient,
  text: string,
): Promise<Record<string, string>[]> {
  try {
    return (await client.query(text)).rows;
  } catch (cause) {
    throw statementFailure(cause);
  }
}

async function readSettings(client: SettingsClient): Promise<Settings> {
  const rows = await sendDirectly(
    client,
    `select ${HAS_EXACT_OUTPUT} as exact, extract(timezone from now())::text as seconds`,
  );
  const parse = client.getTypeParser(TIMESTAMP_OID);

  const settings = {
    hasExactOutput: rows[0]?.exact === 'true',
    utcOffset: Number(rows[0]?.seconds) / 3600,
    readsUtc: ['2020-01-01', '2020-07-01'].every(
      (day) => new Date(parse(`${day} 00:00:00`) as string).getTime() === Date.parse(day),
    ),
  };

  known.set(client, settings);

  return settings;
}

/**
 * The statement that corrects a connection's settings for one transaction, if it needs that. A
 * write needs the zone that pg reads in, or else a default of `now()` comes back hours off.
 */
export async function settingsFor(
  client: SettingsClient,
  writes: boolean,
): Promise<string | undefined> {
  const { hasExactOutput, utcOffset, readsUtc } = known.get(client) ?? (await readSettings(client));
  const wanted = readsUtc ? 0 : -new Date().getTimezoneOffset() / 60;

  return hasExactOutput && (!writes || utcOffset === wanted)
    ? undefined
    : `select ${applySettings('transaction', wanted)}`;
}
