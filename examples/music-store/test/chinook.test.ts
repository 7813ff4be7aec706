import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

import { testClient } from '@resourcery/testing';

import { describeEachDatabase, runSql } from '../../../packages/testing/test/support/databases';
import { createMusicStore } from '../src/app';
import { built, copyOfChinook, describeWithChinook, startServer } from './support';

const TABLES = {
  artists: 'Artist',
  albums: 'Album',
  tracks: 'Track',
  genres: 'Genre',
  'media-types': 'MediaType',
  playlists: 'Playlist',
  employees: 'Employee',
  customers: 'Customer',
  invoices: 'Invoice',
  'invoice-lines': 'InvoiceLine',
};

const copy = (...parameters) =>
  promisify(execFile)(process.execPath, [built('copy.js'), ...parameters]);
const numbersOf = (resources) => resources.map(({ id }) => Number(id));

describeWithChinook('Chinook', () => {
  describeEachDatabase('served by the music store', (database) => {
    let original;
    let url;
    let server;

    const rows = (sql) => runSql(`sqlite:${original}`, sql);
    const column = async (sql) => (await rows(sql)).map((row) => Object.values(row)[0]);

    async function walk(start) {
      const resources = [];

      for (let next = start; next;) {
        const { body } = await server.client.get(next);

        resources.push(...body.data);
        next = body.links.next;
      }

      return resources;
    }

    beforeAll(async () => {
      original = copyOfChinook();
      url = database.name === 'sqlite' ? `sqlite:${copyOfChinook()}` : await database.createUrl();

      if (database.name !== 'sqlite') {
        expect((await copy(original, url)).stdout).toBe('Copied 15607 rows.\n');
        await expect(copy(original, url)).rejects.toThrow('Copy into an empty database');
      }

      server = await startServer(url);
    }, 180_000);

    afterAll(() => server.stop());

    it.each(Object.entries(TABLES))('has all the %s', async (type, table) => {
      const [count] = await column(`select count(*) from ${table}`);

      expect((await server.client.get(`/${type}`)).body.meta.count).toBe(count);
    });

    it('pages through every track', async () => {
      const tracks = (await walk('/tracks?page[size]=500')).map(
        ({ id, attributes, relationships }) => ({
          id: Number(id),
          ...attributes,
          album: Number(relationships.album.data.id),
        }),
      );

      expect(tracks).toHaveLength(3503);
      expect(tracks).toEqual(
        await rows(`select TrackId id, Name name, Composer composer, Milliseconds milliseconds, Bytes bytes,
          printf('%.2f', UnitPrice) unitPrice, AlbumId album from Track order by TrackId`),
      );
    });

    it("includes an artist's albums and their tracks", async () => {
      const { included } = (await server.client.get('/artists/90?include=albums.tracks')).body;
      const albums = included.filter(({ type }) => type === 'albums');
      const pairs = albums.flatMap(({ id, relationships }) =>
        relationships.tracks.data.map((track) => `${id} ${track.id}`),
      );

      expect(pairs).toEqual(
        await column(
          `select AlbumId || ' ' || TrackId from Album join Track using (AlbumId) where ArtistId = 90 order by AlbumId, TrackId`,
        ),
      );
      expect(included).toHaveLength(21 + 213);
    });

    it("lists a playlist's tracks", async () => {
      expect(numbersOf(await walk('/playlists/5/tracks?page[size]=1000&fields[tracks]='))).toEqual(
        await column('select TrackId from PlaylistTrack where PlaylistId = 5 order by TrackId'),
      );
    });

    it("follows an employee's manager and reports", async () => {
      const manager = await server.client.get('/employees/2/manager');

      expect(numbersOf([manager.body.data])).toEqual(
        await column('select ReportsTo from Employee where EmployeeId = 2'),
      );
      expect(numbersOf(await walk('/employees/2/reports'))).toEqual(
        await column('select EmployeeId from Employee where ReportsTo = 2 order by 1'),
      );
    });

    it('keeps invoice dates and totals, outside UTC', async () => {
      const invoices = await walk('/invoices?page[size]=500&fields[invoices]=invoiceDate,total');

      expect(invoices.map(({ attributes }) => attributes)).toEqual(
        await rows(
          `select strftime('%Y-%m-%dT%H:%M:%fZ', InvoiceDate) invoiceDate, printf('%.2f', Total) total from Invoice order by InvoiceId`,
        ),
      );
      expect(
        numbersOf(await walk('/invoices?filter[invoiceDate]=2021-01-02T02:00:00%2B02:00')),
      ).toEqual([2]);
    });

    it('sends as many statements for a page of 1 as for a page of 100', async () => {
      const queries = [];
      const router = await createMusicStore(url, {
        onRequest: (report) => queries.push(report.queries),
      });

      for (const size of [1, 100]) {
        await testClient(router).get(`/tracks?include=album.artist,playlists&page[size]=${size}`);
      }
      await router.close();

      expect(queries).toEqual([5, 5]);
    });

    it('refuses to delete an artist who has albums', async () => {
      expect((await server.client.delete('/artists/90')).status).toBe(409);
      expect((await server.client.get('/artists/90/albums')).body.meta.count).toBe(21);
    });

    it('keeps every kind of write across a restart', async () => {
      const { client } = server;
      const tracks = (...ids) => ({ data: ids.map((id) => ({ type: 'tracks', id })) });

      const responses = [
        await client.post('/artists', {
          data: { type: 'artists', attributes: { name: 'Erik Satie' } },
        }),
        await client.patch('/tracks/1', {
          data: { type: 'tracks', id: '1', attributes: { unitPrice: '1.50' } },
        }),
        await client.delete('/invoice-lines/1'),
        await client.put('/playlists/100', {
          data: { type: 'playlists', id: '100', relationships: { tracks: tracks('1', '2') } },
        }),
        await client.post('/playlists/100/relationships/tracks', tracks('3')),
        await client.delete('/playlists/100/relationships/tracks', tracks('1')),
        await client.patch('/albums/1/relationships/artist', {
          data: { type: 'artists', id: '276' },
        }),
        await client.delete('/playlists?filter[name]=Movies'),
      ];

      expect(responses.map(({ status }) => status)).toEqual([
        201, 200, 204, 201, 204, 204, 204, 200,
      ]);
      expect(await server.stop()).toBe(0);

      server = await startServer(url);

      expect((await server.client.get('/albums/1/artist')).body.data.attributes.name).toBe(
        'Erik Satie',
      );
      expect((await server.client.get('/tracks/1')).body.data.attributes.unitPrice).toBe('1.50');
      expect((await server.client.get('/invoice-lines/1')).status).toBe(404);
      expect(numbersOf(await walk('/playlists/100/tracks'))).toEqual([2, 3]);
      expect(await walk('/playlists?filter[name]=Movies')).toEqual([]);
    });
  });
});
