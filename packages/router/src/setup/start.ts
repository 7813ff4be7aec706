import { Registry } from '@resourcery/core';
import { prepareClasses, refuseModelProblems } from '@resourcery/core/internal';
import { memoryStore, type Warning } from '@resourcery/store';
import { checkSupportedTypes, checkTypes, FilterBuilder } from '@resourcery/store/internal';

import { TransactionRunner } from '../handlers/transaction';
import { Controllers } from '../hooks/controllers';
import { Services } from '../hooks/services';
import { Application } from '../model/application';
import { resolveLimits } from '../model/limits';
import type { RouterOptions } from '../model/options';
import { checkOptions } from './check-options';
import { resolveDefaults, resolveEndpoints } from './endpoints';
import { hierarchyWarnings } from './hierarchy-warnings';
import { oneSidedReadOnlyWarnings } from './relationship-warnings';

function printWarning({ code, message }: Warning): void {
  console.warn(`Resourcery warning (${code}): ${message}`);
}

/** Tells `onWarning` of everything that is legal but probably wrong. */
function reportWarnings(application: Application, controllers: Controllers): void {
  const { onWarning = printWarning } = application.options;

  const warnings = [
    ...(application.store.warnings ?? []),
    ...oneSidedReadOnlyWarnings(application),
    ...hierarchyWarnings(application, controllers),
  ];

  for (const warning of warnings) onWarning(warning);
}

/** Checks the models and the options, and opens the store. */
export async function start(options: RouterOptions): Promise<TransactionRunner> {
  const { resources, store = memoryStore(), naming, classValidator, docs = false } = options;

  refuseModelProblems(checkOptions(options));

  const classes = await prepareClasses(resources, store);
  const limits = resolveLimits(options.limits);
  const registry = new Registry(classes, { naming, classValidator });
  const services = new Services(options.container);
  const controllers = new Controllers(registry, options.controllers ?? [], services);
  const endpoints = resolveEndpoints(registry, controllers, limits, docs !== false);
  const stored = registry.schemas.filter((schema) => endpoints.get(schema)?.isStored);

  refuseModelProblems(registry.schemas.flatMap((schema) => [...checkTypes(schema)]));

  const connection = await store.open(stored);

  try {
    refuseModelProblems([
      ...FilterBuilder.checkOperators(connection.operators),
      ...checkSupportedTypes(connection, stored),
    ]);

    const hasRules = options.authenticate !== undefined || controllers.haveRules;
    const application = new Application(options, limits, registry, endpoints, connection, hasRules);

    resolveDefaults(application);
    reportWarnings(application, controllers);

    return new TransactionRunner(application, controllers, connection);
  } catch (error) {
    await connection.close();
    throw error;
  }
}
