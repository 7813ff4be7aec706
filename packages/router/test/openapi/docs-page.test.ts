import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';
import { Controller } from '@resourcery/router';
import { chromium } from 'playwright-core';

import { listen } from '../frameworks/sockets';
import { serveBlog } from '../support/blog';
import { serve } from '../support/serve';

const MARKUP =
  '</title><img src=x onerror="document.title=1"> <b>bold</b> [link](/x) *stars* &amp;';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

const isRequired = process.env.RESOURCERY_REQUIRE_BROWSER === '1';

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string', description: `Attribute ${MARKUP}` }) text;
  @ToMany(() => Note, { description: `Relationship ${MARKUP}` }) replies = [];
}

test('there is no page unless docs is set', async () => {
  const { client } = await serveBlog();

  expect((await client.get('/docs')).status).toBe(404);
  expect((await client.get('/docs/viewer.js')).status).toBe(404);
});

test('the page has a policy that allows no other origin', async () => {
  const { client } = await serveBlog({ docs: true });
  const policy = (await client.get('/docs')).headers['content-security-policy'];

  expect(policy).toMatch(/^default-src 'none'; script-src 'self' 'sha256-[^']+';/);
  expect(policy).not.toMatch(/https?:|\*/);
});

test('below it, only the viewer is served, and a browser can keep that', async () => {
  const { client } = await serveBlog({ docs: true });
  const { etag } = (await client.get('/docs/viewer.js')).headers;

  expect((await client.get('/docs/viewer.js', { 'if-none-match': etag })).status).toBe(304);
  expect((await client.get('/docs/..%2Fpackage.json')).status).toBe(404);
});

(executablePath || isRequired ? describe : describe.skip)('in a browser', () => {
  let browser;

  beforeAll(async () => {
    if (!executablePath) {
      throw new Error('RESOURCERY_REQUIRE_BROWSER is set, but chromium is not on PATH.');
    }

    browser = await chromium.launch({ executablePath });
  });

  afterAll(() => browser?.close());

  /** Opens the page. `faults` collects script errors, policy violations and requests to other origins. */
  async function open({ router }, path) {
    const origin = await listen(router.listener);
    const page = await browser.newPage();
    const faults = [];

    page.setDefaultTimeout(20_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('request', (request) => request.url().startsWith(origin) || faults.push(request.url()));

    await page.goto(origin + path);

    return { page, faults };
  }

  const choose = (page, operation) => page.locator(`#link-${operation}`).click();

  async function tryIt(page) {
    await page.getByRole('button', { name: 'Try', exact: false }).click();
    await page.getByText('Response Status').waitFor();

    return page.locator('api-request').ariaSnapshot();
  }

  test.each([
    [undefined, '/docs'],
    ['/api', '/api/docs/'],
    ['/orgs/:org', '/orgs/a%20b/docs'],
  ])('under the prefix %s, %s sends a request and shows the result', async (prefix, path) => {
    const served = await serve({ resources: [Note], prefix, docs: true });

    for (const text of ['Buy milk', 'Sell cow']) {
      await served.client.post(path.replace(/docs\/?$/, 'notes'), {
        data: { type: 'notes', attributes: { text } },
      });
    }

    const { page, faults } = await open(served, path);

    await choose(page, 'notes-list');
    await page.locator('input[data-pname="filter[text][icontains]"]').fill('MILK');

    const shown = await tryIt(page);

    expect(shown).toContain('Buy milk');
    expect(shown).not.toContain('Sell cow');
    expect(faults).toEqual([]);
  });

  test('a write can be sent, with credentials', async () => {
    @Controller(Note)
    class Open {
      scope = () => true;
    }

    const served = await serve({
      resources: [Note],
      controllers: [Open],
      authenticate: ({ headers }) => headers.authorization === 'Bearer ann' && { id: 1 },
      docs: true,
    });

    const { page, faults } = await open(served, '/docs');

    await choose(page, 'auth');
    await page.locator('input.api-key-input').fill('Bearer ann');
    await page.getByRole('button', { name: /^set$/i }).click();

    await choose(page, 'notes-create');
    await page
      .locator('textarea.request-body-param-user-input')
      .fill('{"data":{"type":"notes","attributes":{"text":"Hi"}}}');

    expect(await tryIt(page)).toContain('201');
    expect((await served.client.as({ id: 1 }).get('/notes/1')).body.data.attributes.text).toBe(
      'Hi',
    );
    expect(faults).toEqual([]);
  });

  test('atomic operations can be sent', async () => {
    const served = await serve({ resources: [Note], docs: true });
    const { page, faults } = await open(served, '/docs');

    await choose(page, 'operations');
    await page
      .locator('textarea.request-body-param-user-input')
      .fill('{"atomic:operations":[{"op":"add","data":{"type":"notes"}}]}');

    expect(await tryIt(page)).toContain('atomic:results');
    expect(faults).toEqual([]);
  });

  test('markup in a title or a description shows as it was written', async () => {
    const docs = { title: `Title ${MARKUP}`, description: `Overview ${MARKUP}` };
    const { page, faults } = await open(await serve({ resources: [Note], docs }), '/docs');

    async function expectAsText(label) {
      await page.getByText(`${label} ${MARKUP}`).first().waitFor({ state: 'attached' });

      expect(await page.locator('img[src="x"], b:text-is("bold"), a[href="/x"]').count()).toBe(0);
    }

    await expectAsText('Title');
    await expectAsText('Overview');

    await choose(page, 'notes-replies-read');
    await expectAsText('Relationship');

    await page
      .locator('api-response')
      .getByRole('button', { name: /^schema$/i })
      .click();
    await expectAsText('Attribute');

    expect(await page.title()).toBe(docs.title);
    expect(faults).toEqual([]);
  });
});
