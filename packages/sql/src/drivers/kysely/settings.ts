import type { DialectName, TextQuery } from '../../dialects/dialect';
import { postgres } from '../../dialects/postgres/dialect';
import { mysqlOverrides } from '../mysql/settings';
import type { Overrides } from '../overrides';
import { applySettings, HAS_EXACT_OUTPUT } from '../postgres/settings';

const IS_IN_UTC = `(timestamptz '2020-01-01 00:00Z' = timestamp '2020-01-01' and timestamptz '2020-07-01 00:00Z' = timestamp '2020-07-01')::text`;

async function postgresOverrides(query: TextQuery): Promise<Overrides> {
  const [[isExact, isInUtc] = []] = await query(
    `select ${HAS_EXACT_OUTPUT} as c0, ${IS_IN_UTC} as c1`,
  );
  const begin = [...postgres.transactions.begin, `select ${applySettings('transaction')}`];

  if (isExact !== 'true') return { begin, read: { apply: begin, restore: ['commit'] } };

  return isInUtc === 'true' ? {} : { begin };
}

/** Reads the settings of one of the application's connections, and assumes that the others match. */
export function findOverrides(dialect: DialectName, query: TextQuery): Promise<Overrides> {
  if (dialect === 'sqlite') return Promise.resolve({});

  return dialect === 'postgres' ? postgresOverrides(query) : mysqlOverrides(query);
}
