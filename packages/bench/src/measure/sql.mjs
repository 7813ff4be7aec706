import pg from 'pg';

/** Runs statements on a connection of their own, and gives the rows of the last. */
export async function sql(url, ...statements) {
  const client = new pg.Client(url);
  let result;

  await client.connect();

  try {
    for (const statement of statements) result = await client.query(statement);
  } finally {
    await client.end();
  }

  return result.rows;
}
