import { defineResource } from '@resourcery/core';
import { createRouter } from '@resourcery/router';
import { memoryStore } from '@resourcery/store';

import { controllerOf } from '../controllers/support';

function teamsAndUsers(members, teams) {
  class Team {}
  class User {}

  const id = { type: 'integer' } as const;

  defineResource(Team, {
    type: 'teams',
    id,
    toMany: { members: { target: () => User, inverse: 'teams', ...members } },
  });
  defineResource(User, { type: 'users', id, toMany: { teams: { target: () => Team, ...teams } } });

  return [Team, User];
}

async function warningsOf(resources, controllers = []) {
  const warnings = [];

  await (
    await createRouter({ resources, controllers, onWarning: (one) => warnings.push(one) })
  ).close();

  return warnings;
}

afterEach(() => jest.restoreAllMocks());

test.each([
  [{ readOnly: true }, {}, /^Team\.members is readOnly.*Make User\.teams readOnly too/],
  [{}, { readOnly: true }, /^User\.teams is readOnly.*Make Team\.members readOnly too/],
])('a many-to-many that is readOnly on one side is reported', async (members, teams, message) => {
  expect(await warningsOf(teamsAndUsers(members, teams))).toEqual([
    { code: 'one-sided-read-only', message: expect.stringMatching(message) },
  ]);
});

test('it is not reported where the other side is closed, or is open on purpose', async () => {
  const closed = { readOnly: true };
  const [Team, User] = teamsAndUsers(closed, {});

  expect([
    ...(await warningsOf(teamsAndUsers({}, {}))),
    ...(await warningsOf(teamsAndUsers(closed, closed))),
    ...(await warningsOf(teamsAndUsers(closed, { readOnly: false }))),
    ...(await warningsOf([Team, User], [controllerOf(User, { operations: ['list', 'read'] })])),
  ]).toEqual([]);
});

test('without a handler, a warning is printed and the router starts', async () => {
  const printed = jest.spyOn(console, 'warn').mockImplementation(() => undefined);

  await (await createRouter({ resources: teamsAndUsers({ readOnly: true }, {}) })).close();

  expect(printed.mock.calls).toEqual([[expect.stringContaining('(one-sided-read-only): Team')]]);
});

test("a handler that throws at a store's warning stops the start, and the store is closed", async () => {
  const close = jest.fn(async () => undefined);
  const warnings = [{ code: 'own', message: 'Look at this.' }];

  async function open(schemas) {
    const { layout, begin } = await memoryStore().open(schemas);

    return { layout, begin, close, warnings };
  }

  function onWarning({ message }) {
    throw new Error(message);
  }

  await expect(
    createRouter({ resources: teamsAndUsers({}, {}), store: { open }, onWarning }),
  ).rejects.toThrow('Look at this.');
  expect(close).toHaveBeenCalledTimes(1);
});
