import type { Class } from '@resourcery/core';
import { createRouter } from '@resourcery/router';
import type { Store } from '@resourcery/store';

import { testClient } from '../client/test-client';
import { Api } from './api';
import type { Check, Feature } from './feature';
import { FEATURES } from './features/all';

/** The options of `conformanceCases`. */
export interface ConformanceOptions<Subject extends Store = Store> {
  /** Gives an empty store that can keep these classes. Each case calls it once. */
  readonly createStore: (classes: readonly Class[]) => Subject | Promise<Subject>;
  /** Frees what closing the store's connection does not. It runs even if the case fails. */
  readonly dispose?: (store: Subject) => unknown;
  /** What the store cannot do, and why. A key is the name of a feature or of one case. */
  readonly skip?: Readonly<Record<string, string>>;
}

/** One test, for any runner. */
export interface ConformanceCase {
  readonly feature: string;
  /** The feature, a colon, and what the case shows. */
  readonly name: string;
  /** The reason, if the case is to be skipped. */
  readonly skip: string | undefined;
  /** Rejects if the store does not conform. */
  readonly run: () => Promise<void>;
}

async function runOn(
  store: Store,
  { classes, controllers, seed }: Feature,
  check: Check,
): Promise<void> {
  const errors: unknown[] = [];
  let statements = 0;

  const router = await createRouter({
    resources: classes,
    controllers,
    store,
    onError: (error) => errors.push(error),
    onRequest: ({ queries }) => (statements = queries),
  });

  try {
    const api = new Api(testClient(router), () => statements);

    await seed?.(api);
    await check(api);
  } catch (failure) {
    // The error that the store threw says more than the 500 does.
    throw errors[0] ?? failure;
  } finally {
    await router.close();
  }
}

function checkSkips(
  skip: Readonly<Record<string, unknown>>,
  cases: readonly ConformanceCase[],
): void {
  for (const [key, reason] of Object.entries(skip)) {
    if (!cases.some(({ feature, name }) => key === feature || key === name)) {
      const features = FEATURES.map(({ name }) => name).join(', ');

      throw new TypeError(`"${key}" is neither a case nor one of the features: ${features}.`);
    }

    if (typeof reason !== 'string' || reason.trim() === '') {
      throw new TypeError(`Give the reason for skipping "${key}".`);
    }
  }
}

/** The tests that every store passes. They are independent, and drive the store through a router. */
export function conformanceCases<Subject extends Store>({
  createStore,
  dispose,
  skip = {},
}: ConformanceOptions<Subject>): ConformanceCase[] {
  const cases = FEATURES.flatMap((feature) =>
    Object.entries(feature.cases).map(([title, check]) => {
      const name = `${feature.name}: ${title}`;

      async function run(): Promise<void> {
        const store = await createStore(feature.classes);

        try {
          await runOn(store, feature, check);
        } finally {
          await dispose?.(store);
        }
      }

      return { feature: feature.name, name, skip: skip[name] ?? skip[feature.name], run };
    }),
  );

  checkSkips(skip, cases);

  return cases;
}
