import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import * as api from '@opentelemetry/api';
import { Controller } from '@resourcery/router';
import { transformSync } from 'esbuild';
import { pino } from 'pino';

import { Post, serveBlog } from '../support/blog';

const page = readFileSync(join(__dirname, '../../../../docs/deployment.md'), 'utf8');

/** Runs the example under a heading, with these modules to import. */
function example(heading, modules) {
  const [, source] = /```ts standalone\n(.*?)```/s.exec(page.slice(page.indexOf(`### ${heading}`)));
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  const module = { exports: {} };

  new Function('module', 'require', code)(module, (name) => modules[name]);

  return module.exports;
}

@Controller(Post)
class Failing {
  beforeRead() {
    throw Object.assign(new Error('Broken'), { parameters: ['hunter2'] });
  }
}

afterEach(() => jest.restoreAllMocks());

describe("the manual's example", () => {
  test('for pino logs a failed request, without what a driver adds to its error', async () => {
    const lines = [];
    const stream = { write: (line) => lines.push(line) };
    const { logging } = example('pino', { pino: { pino: () => pino({}, stream) } });
    const { client } = await serveBlog({ controllers: [Failing], ...logging });
    const { id } = (await client.get('/posts/1')).body.errors[0];

    expect(lines.slice(-2).map((line) => JSON.parse(line))).toMatchObject([
      { level: 50, id, summary: expect.stringContaining('Error: Broken') },
      { level: 30, method: 'GET', route: '/posts/:id', status: 500 },
    ]);

    expect(lines.join()).not.toContain('hunter2');
  });

  test('for OpenTelemetry records each request under its route', async () => {
    const recorded = {};

    const createHistogram = (name) => ({ record: (...values) => (recorded[name] = values) });

    jest.spyOn(api.metrics, 'getMeter').mockReturnValue({ createHistogram });

    const { telemetry } = example('OpenTelemetry', { '@opentelemetry/api': api });
    const attributes = { 'http.route': '/users/:id', 'http.response.status_code': 200 };

    await (await serveBlog(telemetry)).client.get('/users/1');

    expect(recorded).toMatchObject({
      'api.request.duration': [expect.any(Number), attributes],
      'api.request.queries': [1, attributes],
    });
  });
});
