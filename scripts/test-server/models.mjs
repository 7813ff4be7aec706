// A small accounting model, served by the soak test and by the tests that need a separate process.

import { defineResource } from '@resourcery/core';

export class Account {
  balance = 0;
  parent = null;
  children = [];
  entries = [];
  labels = [];
}

export class Entry {
  account = null;
}

export class Label {
  accounts = [];
}

defineResource(Account, {
  type: 'accounts',
  id: { type: 'integer' },
  attributes: {
    name: { type: 'string', filterable: { match: true } },
    balance: { type: 'integer' },
    rate: { type: 'number' },
    overdraft: { type: 'decimal' },
    openedOn: { type: 'date' },
    seenAt: { type: 'datetime' },
    profile: { type: 'json' },
  },
  toOne: { parent: { target: () => Account, inverse: 'children' } },
  toMany: {
    children: { target: () => Account, inverse: 'parent' },
    entries: { target: () => Entry, inverse: 'account' },
    labels: { target: () => Label, inverse: 'accounts' },
  },
});

defineResource(Entry, {
  type: 'entries',
  id: { type: 'integer' },
  attributes: { batch: { type: 'string' }, amount: { type: 'integer' } },
  toOne: { account: { target: () => Account, inverse: 'entries' } },
});

defineResource(Label, {
  type: 'labels',
  id: { type: 'string', client: 'required' },
  attributes: { note: { type: 'string' } },
  toMany: { accounts: { target: () => Account, inverse: 'labels' } },
});
