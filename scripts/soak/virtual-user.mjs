const MAX_ENTRIES = 100;
const LABELS = 5;

/** The account whose balance every virtual user increments, under If-Match. */
export const SHARED = '1';

const account = (id, attributes) => ({ type: 'accounts', id, attributes });

const entry = (id, amount) => ({
  type: 'entries',
  attributes: { amount },
  relationships: { account: { data: { type: 'accounts', id } } },
});

/** One simulated client. It has an account to itself, and remembers each acknowledged write. */
export class VirtualUser {
  balance = 0;
  increments = 0;
  /** Amounts by id. */
  entries = new Map();
  /** The note of each label that is on the account. */
  labels = new Map();

  #client;
  #seed;

  constructor(client, id) {
    this.#client = client;
    this.#seed = Number(id);
    this.id = id;
  }

  /** Does one thing, chosen by a sequence that is the same in every run. */
  act() {
    let draw = this.#randomBelow(100);

    for (const [name, share] of Object.entries(MIX)) if ((draw -= share) < 0) return this[name]();
  }

  async read() {
    const { body } = await this.#client.send('GET', `/accounts/${this.id}?include=labels,parent`);
    const { balance } = body.data.attributes;

    if (balance !== this.balance) throw new Error(`Wrote ${this.balance}, then read ${balance}.`);
  }

  list() {
    const filter = `filter[amount][${['lt', 'gte', 'ne'][this.#randomBelow(3)]}]=${this.#randomBelow(1000)}`;

    return this.#client.send('GET', `/entries?${filter}&sort=-amount&include=account.labels`);
  }

  async walk() {
    const first = `/accounts/${this.id}/entries?sort=amount&page[size]=10&page[after]=`;
    const { next } = (await this.#client.send('GET', first)).body.links;

    if (next) await this.#client.send('GET', next);
  }

  async update() {
    const balance = this.#randomBelow(1_000_000);
    const data = account(this.id, { balance, profile: { balance }, seenAt: new Date(balance) });

    await this.#client.send('PATCH', `/accounts/${this.id}`, { body: { data } });
    this.balance = balance;
  }

  /** The table keeps its size, so that a request costs as much at the end as at the start. */
  async createOrDelete() {
    if (this.entries.size >= MAX_ENTRIES) {
      const [oldest] = this.entries.keys();

      await this.#client.send('DELETE', `/entries/${oldest}`, { expect: [204] });
      this.entries.delete(oldest);
    } else {
      const amount = this.#randomBelow(1000);
      const options = { body: { data: entry(this.id, amount) }, expect: [201] };

      this.entries.set((await this.#client.send('POST', '/entries', options)).body.data.id, amount);
    }
  }

  async batch() {
    const amount = this.#randomBelow(1000);
    const shouldFail = this.#randomBelow(4) === 0;

    const operations = [
      { op: 'add', data: entry(this.id, amount) },
      { op: 'update', data: account(this.id, { balance: this.balance + amount }) },
      ...(shouldFail ? [{ op: 'remove', ref: { type: 'entries', id: '0' } }] : []),
    ];

    const { body } = await this.#client.send('POST', '/operations', {
      body: { 'atomic:operations': operations },
      expect: [shouldFail ? 404 : 200],
    });

    if (shouldFail) return;

    this.entries.set(body['atomic:results'][0].data.id, amount);
    this.balance += amount;
  }

  async increment() {
    const { body, etag } = await this.#client.send('GET', `/accounts/${SHARED}`);

    const { status } = await this.#client.send('PATCH', `/accounts/${SHARED}`, {
      body: { data: account(SHARED, { balance: body.data.attributes.balance + 1 }) },
      headers: { 'if-match': etag },
      expect: [200, 412],
    });

    if (status === 200) this.increments++;
  }

  async label() {
    const label = { type: 'labels', id: `${this.id}-${this.#randomBelow(LABELS)}` };
    const note = `Note ${this.#randomBelow(1000)}`;

    await this.#client.send('PUT', `/labels/${label.id}`, {
      body: { data: { ...label, attributes: { note } } },
      expect: [200, 201],
    });

    await this.#client.send('POST', `/accounts/${this.id}/relationships/labels`, {
      body: { data: [label] },
      expect: [204],
    });

    this.labels.set(label.id, note);
  }

  err() {
    const [method, path, status, body] = [
      ['GET', `/accounts/${1_000_000 + this.#randomBelow(1_000_000)}`, 404],
      ['GET', `/accounts?filter[k${this.#randomBelow(1_000_000)}]=1`, 400],
      ['POST', '/accounts', 400, '{"data":'],
      ['POST', '/accounts', 422, { data: account(undefined, { balance: 'much' }) }],
    ][this.#randomBelow(4)];

    return this.#client.send(method, path, { body, expect: [status] });
  }

  hangUp() {
    return this.#client.abandon('/accounts');
  }

  /** The minimal standard generator of Park and Miller. */
  #randomBelow(limit) {
    this.#seed = (this.#seed * 48_271) % 2_147_483_647;

    return this.#seed % limit;
  }
}

/** In percent. */
const MIX = {
  read: 25,
  list: 17,
  walk: 8,
  update: 10,
  createOrDelete: 16,
  batch: 8,
  increment: 6,
  label: 4,
  err: 5,
  hangUp: 1,
};
