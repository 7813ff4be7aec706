import { Controller } from '@resourcery/router';

import { many } from '../support/serve';
import { Desk, serveOffice, Skill, Team } from '../writes/support/office';
import { resource } from '../writes/support/requests';

@Controller(Team, { upsert: true, bulkDelete: true })
class Teams {}

@Controller(Skill, { operations: ['list', 'read'] })
class Skills {}

@Controller(Desk, { operations: ['create'] })
class Desks {}

describe('a URL', () => {
  let client;

  beforeAll(async () => {
    const api = await serveOffice({ controllers: [Teams, Skills, Desks] });

    await api.create('people');
    client = api.client;
  });

  it.each([
    ['/people', 'GET, HEAD, POST'],
    ['/people/1', 'GET, HEAD, PATCH, DELETE'],
    ['/teams', 'GET, HEAD, POST, DELETE'],
    ['/teams/1', 'GET, HEAD, PUT, PATCH, DELETE'],
    ['/people/1/reports', 'GET, HEAD, POST'],
    ['/people/1/team', 'GET, HEAD, PATCH, DELETE'],
    ['/people/1/relationships/team', 'GET, HEAD, PATCH'],
    ['/people/1/relationships/reports', 'GET, HEAD, POST, PATCH, DELETE'],
    ['/people/1/skills', 'GET, HEAD'],
    ['/skills/1', 'GET, HEAD'],
    ['/desks', 'POST'],
    ['/openapi.json', 'GET, HEAD'],
  ])('%s takes %s, and says so in OPTIONS and in 405', async (url, methods) => {
    const allow = `${methods}, OPTIONS`;

    expect(await client.request('OPTIONS', url)).toMatchObject({ status: 204, headers: { allow } });
    expect(await client.request('PURGE', url)).toMatchObject({ status: 405, headers: { allow } });
  });

  it.each([
    ['PATCH', '/skills/1', { data: resource('skills', { id: 1 }) }, 403],
    ...['POST', 'PATCH', 'DELETE'].map((method) => [
      method,
      '/skills/1/relationships/people',
      many('people'),
      403,
    ]),
    ['POST', '/skills', { data: resource('skills') }, 405],
    ['DELETE', '/skills/1', undefined, 405],
    ['GET', '/desks', undefined, 405],
  ])('refuses %s %s where it is switched off', async (method, url, body, status) => {
    expect((await client.request(method, url, body)).status).toBe(status);
  });

  it.each(['/people', '/people/1', '/people/9', '/people/1/relationships/team'])(
    '%s answers HEAD as it does GET, without the body',
    async (url) => {
      const { status, headers } = await client.get(url);

      expect(await client.request('HEAD', url)).toMatchObject({ status, headers, text: '' });
    },
  );

  it('means the same with a trailing slash', async () => {
    expect((await client.get('/people/1/')).text).toBe((await client.get('/people/1')).text);
  });

  it.each([
    '/',
    '/nothings',
    '/people/%E0',
    '/people/1/name',
    '/people/1/relationships',
    '/people/1/team/members',
  ])('%s names nothing', async (url) => {
    expect((await client.get(url)).status).toBe(404);
  });
});
