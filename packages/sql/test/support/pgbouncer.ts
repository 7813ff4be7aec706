import { randomUUID } from 'node:crypto';

import { describeIfAvailable, runSql } from '../../../testing/test/support/databases';

/** A new, empty database: its URL through PgBouncer in transaction mode, and its direct one. */
async function createUrls() {
  const { postgres, pgbouncer } = JSON.parse(process.env.RESOURCERY_TEST_SERVERS!);
  const name = `db_${randomUUID().replaceAll('-', '')}`;

  await runSql(postgres.url, `create database ${name}`);

  return {
    url: pgbouncer.url.replace(/\w+$/, name) as string,
    direct: postgres.url.replace(/\w+$/, name) as string,
  };
}

export function describePgBouncer(title: string, body: (create: typeof createUrls) => void) {
  describeIfAvailable('pgbouncer', title, () => body(createUrls));
}
