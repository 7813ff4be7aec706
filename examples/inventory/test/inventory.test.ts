import { createApp } from '../src/app';
import { openDatabase, seedIfEmpty } from '../src/database';

let dataSource, app, origin;

beforeEach(async () => {
  dataSource = await openDatabase(':memory:');
  await seedIfEmpty(dataSource);

  app = await createApp(dataSource);
  origin = await app.listen({ host: '127.0.0.1', port: 0 });
});

afterEach(async () => {
  await app.close();
  await dataSource.destroy();
});

async function send(method, path, data?) {
  const response = await fetch(origin + path, {
    method,
    ...(data && {
      headers: { 'content-type': 'application/vnd.api+json' },
      body: JSON.stringify({ data }),
    }),
  });

  const text = await response.text();

  return { status: response.status, body: text && JSON.parse(text) };
}

const serialsIn = (resources) => resources.map(({ attributes }) => attributes.serial);

it('lists people with their computers, and without their internal notes', async () => {
  const { body } = await send('GET', '/api/people?include=computers&filter[name][icontains]=INÊS');

  expect(body.data.map(({ attributes }) => attributes)).toEqual([
    { name: 'Inês Duarte', email: 'ines@example.com', createdAt: expect.any(String) },
  ]);

  expect(serialsIn(body.included)).toEqual(['L-1001', 'D-2001']);
});

it('filters and sorts computers by price', async () => {
  const { body } = await send('GET', '/api/computers?filter[price][lt]=2000&sort=-price');

  expect(body.data.map(({ attributes }) => attributes.price)).toEqual([
    '1299.00',
    '999.99',
    '849.50',
  ]);
});

it('hands a computer to a new person, whose address the listener lowercases', async () => {
  const { status, body } = await send('POST', '/api/people', {
    type: 'people',
    attributes: { name: 'Noor Haddad', email: 'Noor@Example.com' },
    relationships: { computers: { data: [{ type: 'computers', id: '4' }] } },
  });

  expect(status).toBe(201);
  expect(body.data.attributes.email).toBe('noor@example.com');
  expect((await send('GET', '/api/computers/4/owner')).body.data.id).toBe(body.data.id);
});

it('refuses an address that is taken', async () => {
  const attributes = { name: 'Another Inês', email: 'INES@example.com' };
  const { status, body } = await send('POST', '/api/people', { type: 'people', attributes });

  expect([status, body.errors[0].source.pointer]).toEqual([409, '/data/attributes/email']);
});

it('keeps the computers of a person who leaves', async () => {
  await send('DELETE', '/api/people/2');

  const { body } = await send('GET', '/api/computers?filter[owner][exists]=false');

  expect(serialsIn(body.data)).toEqual(['L-1002', 'S-3001']);
});

it("retires a deleted computer, which the application's own route still sees", async () => {
  expect((await send('DELETE', '/api/computers/1')).status).toBe(204);
  expect((await send('GET', '/api/computers/1')).status).toBe(404);
  expect((await send('GET', '/retired')).body).toEqual(['L-1001']);
});
