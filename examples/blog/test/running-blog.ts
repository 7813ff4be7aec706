import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { ContainerInstance } from 'typedi';

import { createBlog } from '../src/app';
import { Clock } from '../src/services/clock';
import { Mailer } from '../src/services/mailer';
import { SECRET } from '../src/services/tokens';

/** The blog on a free port and a database of its own, with a clock and a mailer for tests. */
export class RunningBlog {
  readonly folder = mkdtempSync(join(tmpdir(), 'blog-'));
  readonly file = join(this.folder, 'blog.db');
  readonly mailer = { send: jest.fn() };
  /** The headers and text of every response so far. */
  readonly transcript = [];
  now = new Date('2030-01-01T12:00:00Z');

  private server;
  private router;

  async start() {
    const container = new ContainerInstance('test')
      .set(SECRET, 'only for tests')
      .set(Mailer, this.mailer)
      .set(Clock, { now: () => this.now });

    const { app, router } = await createBlog(`sqlite:${this.file}`, container);

    this.router = router;
    this.server = app.listen(0, '127.0.0.1');

    await once(this.server, 'listening');
  }

  async stop() {
    await new Promise((resolve) => this.server.close(resolve));
    await this.router.close();
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }

  /** Sends a request such as `'GET /posts'`, as a guest unless there is a token. */
  async send(line, { token, data } = {}) {
    const [method, path] = line.split(' ');

    const response = await fetch(`http://127.0.0.1:${this.server.address().port}/api${path}`, {
      method,
      headers: {
        'content-type': 'application/vnd.api+json',
        ...(token && { authorization: `Bearer ${token}` }),
      },
      body: data && JSON.stringify({ data }),
    });
    const text = await response.text();

    this.transcript.push(JSON.stringify([...response.headers]) + text);

    return { status: response.status, ...(text && JSON.parse(text)) };
  }

  signIn(name, password) {
    return this.send('POST /sessions?include=user', {
      data: { type: 'sessions', attributes: { name, password } },
    });
  }

  /** Signs a new user up and in. */
  async join(name, password = `the password of ${name}`) {
    const attributes = { name, email: `${name}@example.com`, password };
    const { data } = await this.send('POST /users', { data: { type: 'users', attributes } });

    return { id: data.id, token: (await this.signIn(name, password)).data.attributes.token };
  }
}
