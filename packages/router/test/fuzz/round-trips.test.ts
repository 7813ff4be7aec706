import fc from 'fast-check';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, idsOf } from '../support/serve';
import { awkwardText, escaped, noise, oddName, pick, storableText } from './inputs';
import { FITTING, fuzz, serveSamples } from './support';

describeEachStore("a client's value", (backend) => {
  let api;

  beforeAll(async () => (api = await serveSamples(backend)));

  const set = (attributes) =>
    api.client.patch('/samples/2', { data: { type: 'samples', id: '2', attributes } });

  const stored = async (name) => (await api.client.get('/samples/2')).body.data.attributes[name];

  test('stays text in every filter, and matches only the row that has it', async () => {
    const operators = pick(['eq', 'in', 'iexact', 'contains', 'istartswith', 'endswith']);

    await fuzz(
      api,
      fc.tuple(storableText, operators),
      async ([middle, op]) => {
        const text = `§${middle}§`;
        const filter = JSON.stringify({ name: 'text', op, val: text });

        await set({ text });

        const response = await api.client.get(`/samples?filter=${escaped(filter)}`);

        expect(idsOf(response)).toEqual(['2']);
        expect(idsOf(await api.client.get(response.body.links.self))).toEqual(['2']);

        return response;
      },
      100,
    );
  });

  test('comes back as it went in, or is refused with its pointer and changes nothing', async () => {
    const values = fc.oneof(
      fc.tuple(pick(['text', 'code', 'extra', 'day']), awkwardText),
      fc.tuple(fc.constant('words'), fc.array(awkwardText, { maxLength: 3 })),
      fc.tuple(
        fc.constant('extra'),
        fc.tuple(oddName, awkwardText).map((entry) => Object.fromEntries([entry])),
      ),
      fc.tuple(
        pick(['count', 'ratio', 'extra']),
        fc.oneof(fc.maxSafeInteger(), fc.double({ noNaN: true, noDefaultInfinity: true })),
      ),
      fc.tuple(fc.constant('big'), fc.bigInt(-(2n ** 64n), 2n ** 64n).map(String)),
      fc.tuple(
        fc.constant('price'),
        fc.bigInt(-(10n ** 36n), 10n ** 36n).map((whole) => `${whole}.25`),
      ),
      fc.tuple(
        fc.constant('moment'),
        fc.date({ min: new Date(-7e13), max: new Date(3e14), noInvalidDate: true }),
      ),
    );

    const statuses = await fuzz(api, values, async ([name, value]) => {
      const before = await stored(name);
      const response = await set({ [name]: value });
      const isTaken = response.status === 200;

      expect(JSON.stringify(await stored(name))).toBe(JSON.stringify(isTaken ? value : before));

      // PostgreSQL does not say which column was too long for its index.
      if (!isTaken && backend.database === 'postgres' && name === 'code') {
        expect(response.status).toBe(422);
      } else if (!isTaken) {
        expect(faultsOf(response).slice(0, 2)).toEqual([
          422,
          expect.stringContaining(`/data/attributes/${name}`),
        ]);
      }

      return response;
    });

    expect(statuses.sort()).toEqual([200, 422]);
    expect((await api.client.get('/samples/1')).body.data.attributes).toEqual(FITTING);
  });

  test.each([255, 256, 769, 3000, 70_000])(
    'of %d characters is kept whole as an id or a unique value, or is refused',
    async (length) => {
      const text = noise(length);
      const changed = await set({ code: text });
      const created = await api.client.post('/labels', { data: { type: 'labels', id: text } });
      const read = await api.client.get(`/labels/${text}`);
      const cut = await api.client.get(`/labels/${text.slice(0, -1)}`);

      expect([changed.status, (await stored('code')) === text].join()).toMatch(
        /200,true|422,false/,
      );
      expect([created.status, read.status, cut.status].join()).toMatch(/201,200,404|422,404,404/);

      await api.client.delete(`/labels/${text}`);
    },
  );

  test('as an id gives a Location that leads back to it, or is refused', async () => {
    const statuses = await fuzz(
      api,
      awkwardText,
      async (id) => {
        const response = await api.client.post('/labels', { data: { type: 'labels', id } });
        const { location } = response.headers;

        if (response.status !== 201) return response;

        expect(location).toMatch(/^\/labels\/[!-~]+$/);
        expect((await api.client.get(location)).body.data.id).toBe(id);
        expect((await api.client.delete(location)).status).toBe(204);

        return response;
      },
      100,
    );

    expect(statuses).toEqual(expect.arrayContaining([201, 422]));
  });
});
