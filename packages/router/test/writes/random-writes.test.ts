import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { Badge, Desk, Person, serveOffice, Skill, stateOf, Team } from './support/office';
import { OfficeModel, SHAPES } from './support/office-model';
import { pickerFor, randomStep, send } from './support/random-steps';
import { atOnce } from './support/requests';

/** `RESOURCERY_SEEDS=50` makes a longer search. */
const SEEDS = Array.from({ length: Number(process.env.RESOURCERY_SEEDS ?? 2) }, (_, n) => n + 1);
const REQUESTS = 100;
const ROUNDS = 10;

const controllers = [Team, Person, Desk, Badge, Skill].map((model) => {
  @Controller(model, { upsert: true })
  class Upserting {}

  return Upserting;
});

/** The links that only one of their two ends knows of. */
function halfLinksIn(state) {
  return Object.entries(state).flatMap(([key, row]) => {
    const [type, id] = key.split('/');

    return Object.entries(SHAPES[type]).flatMap(([name, [target, inverse]]) =>
      row[name]
        .filter((other) => !state[`${target}/${other}`]?.[inverse].includes(Number(id)))
        .map((other) => `${key} ${name} ${other}`),
    );
  });
}

describeEachStore('random writes', (backend) => {
  it.each(SEEDS)('leave the store as they leave a simple model (seed %i)', async (seed) => {
    const api = await serveOffice({ controllers, store: await backend.createStore() });
    const pick = pickerFor(seed);
    const model = new OfficeModel();
    let accepted = 0;

    for (let request = 0; request < REQUESTS; request++) {
      const length = pick([1, 1, 1, 2, 3]);
      const steps = Array.from({ length }, () => randomStep(pick, model, length === 1));
      const isAccepted = model.attempt(steps);
      const { status } = await send(api.client, steps);
      const context = JSON.stringify({ request, steps });

      expect({ context, kind: Math.floor(status / 100), state: await stateOf(api) }).toEqual({
        context,
        kind: isAccepted ? 2 : 4,
        state: model.state,
      });

      if (isAccepted) accepted++;
    }

    expect(accepted).toBeGreaterThan(REQUESTS / 3);
    expect(accepted).toBeLessThan(REQUESTS);

    await api.router.close();
  });

  it.each(SEEDS)('leave both sides agreeing when they overlap (seed %i)', async (seed) => {
    const api = await serveOffice({ controllers, store: await backend.createStore() });
    const pick = pickerFor(seed);
    let state = {};

    for (let round = 0; round < ROUNDS; round++) {
      const steps = Array.from({ length: 8 }, () => randomStep(pick, { state }, true));

      await atOnce(steps.length, (n) => send(api.client, [steps[n]]));
      state = await stateOf(api);

      expect({ steps, errors: api.errors, halves: halfLinksIn(state) }).toEqual({
        steps,
        errors: [],
        halves: [],
      });
    }

    expect(Object.keys(state).length).toBeGreaterThan(5);

    await api.router.close();
  });
});
