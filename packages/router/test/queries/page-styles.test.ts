import { Controller } from '@resourcery/router';

import { faultsOf } from '../support/serve';
import { cursorsOf, numbersOf, Person, seed, serveStaff, walk } from './support/staff';

const PROFILE = 'https://jsonapi.org/profiles/ethanresnick/cursor-pagination';

function serveWith(options, hooks = {}) {
  @Controller(Person, options)
  class People {}

  Object.assign(People.prototype, hooks);

  return serveStaff({ controllers: [People] });
}

/** A response's paging links, without their path and decoded. */
function linksOf({ body }) {
  const links = Object.entries(body.links).filter(([name]) => name !== 'self');

  return Object.fromEntries(
    links.map(([name, url]) => [name, url && decodeURIComponent(url.split('?')[1])]),
  );
}

describe('paging by number and by offset', () => {
  let client;

  beforeAll(async () => {
    ({ client } = await serveStaff({ tolerate: ['offset-limit'] }));
  });

  it('links to the other pages in the style of the request', async () => {
    const byNumber = await client.get('/people?page[number]=2&page[size]=2');
    const byOffset = await client.get('/people?page[offset]=1&page[limit]=4');

    expect([numbersOf(byNumber), byNumber.body.meta]).toEqual([
      [3, 4],
      { count: 6, totalPages: 3 },
    ]);
    expect(linksOf(byNumber)).toEqual({
      first: 'page[number]=1&page[size]=2',
      prev: 'page[number]=1&page[size]=2',
      next: 'page[number]=3&page[size]=2',
      last: 'page[number]=3&page[size]=2',
    });

    expect(numbersOf(byOffset)).toEqual([2, 3, 4, 5]);
    expect(linksOf(byOffset)).toEqual({
      first: 'page[offset]=0&page[limit]=4',
      prev: 'page[offset]=0&page[limit]=4',
      next: 'page[offset]=5&page[limit]=4',
      last: 'page[offset]=4&page[limit]=4',
    });
  });

  it('leads from beyond the end back to the last page', async () => {
    const response = await client.get('/people?page[number]=9&page[size]=4');

    expect(numbersOf(response)).toEqual([]);
    expect(linksOf(response)).toMatchObject({ prev: 'page[number]=2&page[size]=4', next: null });
  });

  it('has one empty page for an empty collection', async () => {
    const { body } = await client.get('/people?filter[age]=99');

    expect(body.meta).toEqual({ count: 0, totalPages: 0 });
    expect(body.links).toMatchObject({ last: body.links.first, prev: null, next: null });
  });

  it('keeps the meaning of every other parameter in its links', async () => {
    const query = [
      'filter[name][nin][]=Simpson, Homer',
      `filter[name][ne]=${encodeURIComponent('a&b=c+d%#"é')}`,
      'sort=-age&sort=-id&include=team&include=skills&page[size]=2',
    ];

    const pages = await walk(client, `/people?${query.join('&')}`);

    expect(pages.map(numbersOf)).toEqual([[6, 5], [4, 2], [1]]);
    expect(pages[2].body.included.map(({ id }) => id).sort()).toEqual(['1', 'go', 'sax']);
  });

  it('takes a bare offset and limit where they are tolerated', async () => {
    const pages = await walk(client, '/people?offset=1&limit=3');

    expect(pages.flatMap(numbersOf)).toEqual([2, 3, 4, 5, 6]);
    expect(faultsOf(await client.get('/people?page[offset]=1&offset=2'))).toEqual([400, 'offset']);
  });
});

describe('a collection', () => {
  it('has 25 resources to a page, and a range of cursors has the largest page', async () => {
    const served = await serveStaff();
    const { client } = served;

    await seed(served, Array(30).fill({ type: 'people' }));

    const cursors = cursorsOf(await client.get('/people?page[after]=&page[size]=36'));
    const range = await client.get(`/people?page[after]=${cursors[0]}&page[before]=${cursors[35]}`);

    expect((await client.get('/people')).body.data).toHaveLength(25);
    expect((await client.get('/people?page[after]=')).body.data).toHaveLength(25);
    expect(range.body.data).toHaveLength(34);
  });

  it('saves a statement with count: false, and still knows its last page', async () => {
    const { client, requests } = await serveWith({ count: false, pageSize: 3 });
    const pages = await walk(client, '/people');

    expect(pages.map(({ body }) => [body.data.length, body.meta, body.links.last])).toEqual([
      [3, undefined, undefined],
      [3, undefined, undefined],
    ]);
    expect(requests.at(-1).queries).toBe(1);
  });

  it('can be paged by cursor by default, with a total, until a client asks for a number', async () => {
    const { client } = await serveWith({ pagination: 'cursor', count: true, defaultSort: '-age' });
    const pages = await walk(client, '/people?page[size]=4');

    expect(pages.flatMap(numbersOf)).toEqual([6, 3, 4, 5, 2, 1]);
    expect(linksOf(pages[0]).next).toMatch(/^page\[after\]=./);
    expect(pages[1].body.meta.page).toEqual({ total: 6 });
    expect(numbersOf(await client.get('/people?page[number]=2&page[size]=4'))).toEqual([2, 1]);
  });

  it("refuses a cursor if a controller's own list serves it, but not a preference for one", async () => {
    const { client } = await serveWith({}, { list: () => [] });
    const accept = `application/vnd.api+json; profile="${PROFILE}"`;
    const preferring = await client.get('/people', { accept });
    const insisting = await client.get('/people?page[after]=');

    expect(linksOf(preferring).first).toBe('page[number]=1&page[size]=25');
    expect(preferring.headers['content-type']).toBe('application/vnd.api+json');
    expect(faultsOf(insisting)).toEqual([400, 'sort']);
    expect(insisting.body.errors[0].links.type).toBe(`${PROFILE}/unsupported-sort`);
  });
});
