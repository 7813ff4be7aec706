import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { faultsOf, idsOf } from '../support/serve';
import { cursorsOf, numbersOf, serveStaff, walk } from './support/staff';

const PROFILE = 'https://jsonapi.org/profiles/ethanresnick/cursor-pagination';
const ACCEPT = { accept: `application/vnd.api+json; profile="${PROFILE}/"` };

const unpack = (cursor) => JSON.parse(Buffer.from(cursor, 'base64url').toString());
const pack = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

describeEachStore('the Cursor Pagination profile', (backend) => {
  let client;

  /** The cursor that falls on each person, by id. */
  let on;

  const get = (query) => client.get(`/people?${query}`, ACCEPT);
  const follow = async ({ body }, link) => numbersOf(await client.get(body.links[link]));

  beforeAll(async () => {
    const store = await backend.createStore();

    ({ client } = await serveStaff({ lacks: backend.lacks, store, limits: { pageSize: 3 } }));
    on = [undefined, ...(await walk(client, '/people?page[after]=')).flatMap(cursorsOf)];
  });

  it('starts with the first item, at a default size, and says that it is applied', async () => {
    const response = await get('');

    expect(numbersOf(response)).toEqual([1, 2, 3]);
    expect(response.body.links.prev).toBeNull();
    expect(response.headers['content-type']).toBe(ACCEPT.accept);
  });

  it('gives an empty array and null links for an empty list', async () => {
    const { body } = await get('filter[age]=99');

    expect(body).toMatchObject({ data: [], links: { prev: null, next: null } });
  });

  it('completes a partial order, so that a tie can be split between pages', async () => {
    const pages = await walk(client, '/people?sort=age&page[after]=');

    expect(pages.map(numbersOf)).toEqual([
      [1, 2, 4],
      [5, 3, 6],
    ]);
  });

  it('starts right after page[after], and ends right before page[before]', async () => {
    expect(numbersOf(await get(`page[after]=${on[2]}&page[size]=2`))).toEqual([3, 4]);
    expect(numbersOf(await get(`page[before]=${on[6]}&page[size]=2`))).toEqual([4, 5]);
    expect(numbersOf(await get(`page[before]=${on[2]}&page[size]=2`))).toEqual([1]);
  });

  it('gives an empty array beyond either end, with a link that leads back', async () => {
    const [late, early] = [await get(`page[after]=${on[6]}`), await get(`page[before]=${on[1]}`)];

    expect(late.body).toMatchObject({ data: [], links: { next: null } });
    expect(early.body).toMatchObject({ data: [], links: { prev: null } });
    expect(await follow(late, 'prev')).toEqual([4, 5, 6]);
    expect(await follow(early, 'next')).toEqual([1, 2, 3]);
  });

  it('knows that a full page is the last, or the first', async () => {
    expect((await get(`page[after]=${on[3]}`)).body.links.next).toBeNull();
    expect((await get(`page[before]=${on[4]}`)).body.links.prev).toBeNull();
  });

  it.each(['after', 'before'])('links a page[%s] to its neighbours and the ends', async (side) => {
    const response = await get(`page[${side}]=${on[side === 'after' ? 2 : 5]}&page[size]=2`);
    const pages = ['first', 'prev', 'self', 'next', 'last'].map((link) => follow(response, link));

    expect((await Promise.all(pages)).join(' ')).toBe('1,2 1,2 3,4 5,6 5,6');
  });

  it('gives a range without its ends, and says when it is cut short', async () => {
    const whole = await get(`page[after]=${on[1]}&page[before]=${on[5]}`);
    const cut = await get(`page[after]=${on[1]}&page[before]=${on[5]}&page[size]=2`);

    expect([numbersOf(whole), whole.body.meta]).toEqual([[2, 3, 4], undefined]);
    expect([numbersOf(cut), cut.body.meta]).toEqual([[2, 3], { page: { rangeTruncated: true } }]);
    expect([await follow(cut, 'prev'), await follow(cut, 'next')]).toEqual([[1], [4, 5]]);
  });

  it('gives an empty range, with links to what is on either side', async () => {
    const empty = await get(`page[after]=${on[3]}&page[before]=${on[4]}`);

    expect(numbersOf(empty)).toEqual([]);
    expect(await follow(empty, 'prev')).toEqual([1, 2, 3]);
    expect(await follow(empty, 'next')).toEqual([4, 5, 6]);
    expect(numbersOf(await get(`page[after]=${on[5]}&page[before]=${on[2]}`))).toEqual([]);
  });

  it.each(['members', 'relationships/members'])('pages /teams/1/%s', async (path) => {
    const pages = await walk(client, `/teams/1/${path}?sort=-age&page[size]=2&page[after]=`);

    expect(pages.map(numbersOf)).toEqual([[4, 2], [1]]);
  });

  testUnless(backend.lacks['polymorphic relationships'])(
    'pages a collection of unrelated types',
    async () => {
      const url = '/teams/3/favourites?page[size]=2';
      const forward = await walk(client, `${url}&page[after]=`);
      const backward = await walk(client, `${url}&page[before]=`, 'prev');
      const [, second, , , last] = forward.flatMap(cursorsOf);
      const range = await client.get(`${url}&page[after]=${second}&page[before]=${last}`);

      expect(forward.map(idsOf)).toEqual([['1', '2'], ['3', 'go'], ['sax']]);
      expect(backward.map(idsOf)).toEqual([['go', 'sax'], ['2', '3'], ['1']]);
      expect([idsOf(range), range.body.meta]).toEqual([['3', 'go'], undefined]);
    },
  );

  it('gives prev and next to a limited relationship too', async () => {
    const { body } = await client.get('/teams?include=members&includeLimit[members]=2', ACCEPT);
    const [red, blue] = body.data.map(({ relationships }) => relationships.members.links);

    expect(red).toMatchObject({ prev: null, next: expect.any(String) });
    expect(blue).toMatchObject({ prev: null, next: null });
  });

  it('reads page[size] as digits in base ten', async () => {
    expect(numbersOf(await get('page[size]=02'))).toEqual([1, 2]);

    for (const size of ['0', '-1', '1.0', '1e0', '0x1', '%2B1', '+1', '', 'two']) {
      expect(faultsOf(await get(`page[size]=${size}`))).toEqual([400, 'page[size]']);
    }
  });

  it('refuses a size beyond the maximum, and says what that is', async () => {
    expect((await get('page[size]=4')).body.errors).toMatchObject([
      {
        status: '400',
        source: { parameter: 'page[size]' },
        meta: { page: { maxSize: 3 } },
        links: { type: `${PROFILE}/max-size-exceeded` },
      },
    ]);
  });

  it.each(['page[after]', 'page[before]'])('refuses a %s that is no cursor', async (parameter) => {
    const [stamp] = unpack(on[1]);
    const [ofTeams] = cursorsOf(await client.get('/teams', ACCEPT));
    const [ofOtherSort] = cursorsOf(await get('sort=-id'));
    const altered = [[], [null], [1], ['x'], [{}], ['1', '1']].map((rest) =>
      pack([stamp, ...rest]),
    );

    for (const cursor of ['abcde', `${on[1]}!`, pack({}), ofTeams, ofOtherSort, ...altered]) {
      expect(faultsOf(await get(`${parameter}=${cursor}`))).toEqual([400, parameter]);
    }
  });

  it('does not fail on a cursor whose value has been altered', async () => {
    const values = ['x', '\0', '\ud800', 1.5, 1e300, true, [], '2024-02-30', '9'.repeat(99)];

    for (const sort of ['name', 'age', 'isActive', 'wage', 'bornOn', 'seenAt', 'shift']) {
      const [stamp] = unpack(cursorsOf(await get(`sort=${sort}`))[0]);

      for (const value of values) {
        const { status } = await get(`sort=${sort}&page[after]=${pack([stamp, value, '1'])}`);

        expect([200, 400]).toContain(status);
      }
    }
  });
});
