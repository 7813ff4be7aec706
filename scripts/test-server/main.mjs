// Serves the test models from the built packages, and answers its parent's messages. See start.mjs.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';

import { Controller, createRouter } from '@resourcery/router';
import { sqlStore } from '@resourcery/sql';

import { Account, Entry, Label } from './models.mjs';

const { database, limits, maxHeaderSize } = JSON.parse(process.argv[2]);

/** A batch that has an entry of this amount stays open for good, so that it can be interrupted. */
const HELD_AMOUNT = -1;

class AccountController {
  beforeRead(_event, { request, transaction }) {
    if (request.headers['x-pin'] === 'hook') transaction.usePrimary();
  }
}

class EntryController {
  async afterCreate({ resource }) {
    if (resource.amount === HELD_AMOUNT) await new Promise(() => process.send({ isHeld: true }));
  }
}

class LabelController {}

Controller(Account)(AccountController);
Controller(Entry, { bulkDelete: true })(EntryController);
Controller(Label, { upsert: true })(LabelController);

const statuses = {};
const errors = [];

const router = await createRouter({
  resources: [Account, Entry, Label],
  controllers: [AccountController, EntryController, LabelController],
  store: database && sqlStore({ createTables: true, ...database }),
  limits,
  readFromPrimary: ({ headers }) => headers['x-pin'] === 'option',
  onRequest: ({ status }) => (statuses[status] = (statuses[status] ?? 0) + 1),
  onError: (_error, { summary }) => errors.length < 10 && errors.push(summary),
});

const server = createServer({ maxHeaderSize, keepAliveTimeout: 0 }, router.listener);

await once(server.listen(0, '127.0.0.1'), 'listening');

const ANSWERS = {
  measure() {
    globalThis.gc();

    const { heapUsed, rss } = process.memoryUsage();

    return { heapUsed, rss, statuses, errors };
  },

  async close() {
    await promisify(server.close).call(server);
    await router.close();

    return {};
  },
};

process.on('message', async (question) => process.send({ answer: await ANSWERS[question]() }));
process.on('disconnect', () => process.exit());
process.send({ port: server.address().port });
