/** @jest-environment ./packages/router/test/queries/support/far-zone-environment.cjs */

import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { sqlStore } from '@resourcery/sql';

import {
  describeDatabase,
  describeEachStore,
  runSql,
} from '../../../testing/test/support/databases';
import { serve } from '../support/serve';
import { numbersOf, seed, walk } from './support/staff';

@Resource('events')
class Event {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'datetime' }) startsAt;
  @Attribute({ type: 'date' }) heldOn;
  @Attribute({ type: 'json' }) extraData;
}

// The first and last are the middle one, misread by the server's offset in either direction.
const EVENTS = [
  '2024-04-07T23:00:05.000Z',
  '2024-04-08T08:00:05.000Z',
  '2024-04-08T17:00:05.000Z',
].map((instant) => ({
  'starts-at': instant,
  'held-on': instant.slice(0, 10),
  'extra-data': { innerKey: instant, snake_key: 1 },
}));

async function serveEvents(store) {
  const served = await serve({ resources: [Event], store, naming: 'kebab-case' });

  await seed(
    served,
    EVENTS.map((attributes) => ({ type: 'events', attributes })),
  );

  return served.client;
}

function readsTimesAlike(createStore) {
  let client;

  beforeAll(async () => {
    expect(new Date(0).getTimezoneOffset()).toBe(-540);

    client = await serveEvents(await createStore());
  });

  it.each([
    '2024-04-08T08:00:05Z',
    '2024-04-08T10:00:05%2B02:00',
    '2024-04-08T10:00:05+02:00',
    '2024-04-08T03:00:05-05:00',
    '2024-04-08T08:00:05',
    '2024-04-08 08:00:05',
  ])('finds the same row for %s', async (instant) => {
    expect(numbersOf(await client.get(`/events?filter[starts-at]=${instant}`))).toEqual([2]);
    expect(numbersOf(await client.get(`/events?filter[starts-at][gt]=${instant}`))).toEqual([3]);
  });

  it('shifts no date, and renames nothing inside a value', async () => {
    const { body } = await client.get('/events?filter[held-on]=2024-04-08');

    expect(body.data.map(({ attributes }) => attributes)).toEqual(EVENTS.slice(1));
  });

  it.each(['starts-at', 'held-on'])('walks %s by cursor', async (sort) => {
    const pages = await walk(client, `/events?sort=${sort}&page[size]=1&page[after]=`);

    expect(pages.flatMap(numbersOf)).toEqual([1, 2, 3]);
  });
}

describeEachStore('a server outside UTC', (backend) =>
  readsTimesAlike(() => backend.createStore()),
);

describeDatabase('postgres', 'a database in yet another zone', (database) =>
  readsTimesAlike(async () => {
    const url = (await database.createUrl()) + encodeURIComponent(' -c timezone=America/Denver');

    return sqlStore({ url, createTables: true });
  }),
);

describeDatabase('sqlite', 'times that another program wrote with a space', (database) => {
  it('filter, sort and page beside ISO ones', async () => {
    const url = await database.createUrl();
    const client = await serveEvents(sqlStore({ url, createTables: true }));

    await runSql(
      url,
      `insert into events (starts_at) values ('2024-04-08 08:00:05'), ('2024-04-08 12:00:00')`,
    );

    const equal = await client.get('/events?filter[starts-at]=2024-04-08T08:00:05Z');
    const pages = await walk(client, '/events?sort=starts-at&page[size]=1&page[after]=');

    expect(numbersOf(equal)).toEqual([2, 4]);
    expect(pages.flatMap(numbersOf)).toEqual([1, 2, 4, 5, 3]);
  });
});
