import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';
import { sqlStore } from '@resourcery/sql';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { controllerOf } from '../controllers/support';
import { one, serve } from '../support/serve';

@Resource('stations')
class Station {
  @IdAttribute({ type: 'integer' }) id;
}

@Resource('sensors')
class Sensor {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) name;
  @Attribute({ type: 'json' }) settings;
  @ToOne(() => Station) station = null;
}

const resources = [Sensor, Station];

const sensor = (id, attributes, relationships) => ({
  data: { type: 'sensors', id, attributes, relationships },
});

/** The statuses of two renames with one response's tag. */
async function renameTwice(client, { body, headers }) {
  const { id } = body.data;
  const rename = (name) =>
    client.patch(`/sensors/${id}`, sensor(id, { name }), { 'if-match': headers.etag });

  return [(await rename('Second')).status, (await rename('Third')).status];
}

test.each(['', '?fields[sensors]=name'])(
  'If-Match takes the tag of a read that a hook has changed: /sensors/1%s',
  async (search) => {
    const afterRead = ({ resource }) => (resource.name = resource.name.toUpperCase());
    const { client } = await serve({
      resources,
      controllers: [controllerOf(Sensor, {}, { afterRead })],
    });

    await client.post('/sensors', sensor(undefined, { name: 'First' }));

    const read = await client.get(`/sensors/1${search}`);

    expect(read.body.data.attributes.name).toBe('FIRST');
    expect(await renameTwice(client, read)).toEqual([200, 412]);
  },
);

describeDatabase('postgres', "on the application's own tables, If-Match takes", (database) => {
  let client;
  let url;

  beforeAll(async () => {
    url = await database.createUrl();

    await runSql(
      url,
      `create table stations (id serial primary key);
       create table sensors (id serial primary key, name text, settings jsonb, station_id integer)`,
    );

    ({ client } = await serve({ resources, store: sqlStore({ url }) }));
  });

  test('the tag of a read that includes a relative which has gone', async () => {
    await client.post('/stations', { data: { type: 'stations' } });

    const linked = sensor(undefined, {}, { station: one('stations', 1) });
    const { headers } = await client.post('/sensors', linked);

    await runSql(url, 'delete from stations');

    const read = await client.get(`${headers.location}?include=station`);

    expect(read.body.data.relationships.station.data).toBeNull();
    expect(await renameTwice(client, read)).toEqual([200, 412]);
  });

  test('the tag of a write of JSON whose keys the column puts in another order', async () => {
    const settings = { zone: { upper: 1, b: 2 }, a: 3 };
    const created = await client.post('/sensors', sensor(undefined, { settings }));

    expect(await renameTwice(client, created)).toEqual([200, 412]);
  });
});
