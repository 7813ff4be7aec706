import { isDeepStrictEqual } from 'node:util';

import { SHARED } from './virtual-user.mjs';

/**
 * Compares the database with the writes that the server acknowledged, and returns the differences.
 */
export async function findLostWrites(database, users) {
  const rowsOf = async (text, id) =>
    (await database.query({ text, values: [id], rowMode: 'array' })).rows;

  const balanceOf = async (id) =>
    (await rowsOf('select balance::int from accounts where id = $1', id))[0][0];

  const increments = users.reduce((sum, user) => sum + user.increments, 0);
  const checks = [['The shared balance', await balanceOf(SHARED), increments]];

  for (const { id, balance, entries, labels } of users) {
    const stored = await rowsOf(
      'select id::text, amount::int from entries where account_id = $1',
      id,
    );

    const linked = await rowsOf(
      'select id, note from labels join accounts_labels on member_id = id where owner_id = $1',
      id,
    );

    checks.push(
      [`The balance of account ${id}`, await balanceOf(id), balance],
      [`The entries of account ${id}`, new Map(stored), entries],
      [`The labels of account ${id}`, new Map(linked), labels],
    );
  }

  return checks
    .filter(([, stored, acknowledged]) => !isDeepStrictEqual(stored, acknowledged))
    .map(([what]) => `${what}: the database differs from what was acknowledged.`);
}

/** The states of all other connections to the database. */
export async function connectionStates(database) {
  const { rows } = await database.query(
    `select state from pg_stat_activity where datname = current_database()
       and backend_type = 'client backend' and pid <> pg_backend_pid()`,
  );

  return rows.map(({ state }) => state);
}
