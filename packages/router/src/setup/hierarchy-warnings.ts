import { lineageOf, placeOf } from '@resourcery/core/internal';
import type { Warning } from '@resourcery/store';

import { droppedHooks } from '../hooks/check-controller';
import type { Controllers } from '../hooks/controllers';
import type { Application } from '../model/application';
import type { Endpoint } from '../model/endpoint';
import { concealedBy } from '../policy/restrict-query';

function parentOf(application: Application, { schema }: Endpoint): Endpoint | undefined {
  const parent = lineageOf(schema.model)
    .flatMap((model) => application.registry.find(model) ?? [])
    .at(-2);

  return parent && application.endpointOf(parent);
}

/** The options that restrict the parent, and that the subclass's controller does not mention. */
function droppedOptions({ options, operations }: Endpoint, parent: Endpoint): string[] {
  const hasMore = [...operations].some((operation) => !parent.operations.has(operation));

  return [
    ...(parent.options.operations && !options.operations && hasMore ? ['operations'] : []),
    ...(parent.options.requireIfMatch && options.requireIfMatch === undefined
      ? ['requireIfMatch']
      : []),
  ];
}

function* checkController(
  application: Application,
  controllers: Controllers,
  endpoint: Endpoint,
): Iterable<Warning> {
  const parent = parentOf(application, endpoint);
  const inherited = parent && controllers.of(parent.schema);
  if (!inherited || inherited === controllers.of(endpoint.schema)) return;

  const options = droppedOptions(endpoint, parent);
  const hooks = droppedHooks(controllers, endpoint, parent.schema);
  const own = `The controller of ${endpoint.schema.model.name}`;
  const parents = `that of ${parent.schema.model.name}`;

  if (options.length > 0) {
    yield {
      code: 'subclass-drops-options',
      message: `${own} does not inherit ${options.join(' and ')} from ${parents}, so it allows more. Set ${options.join(' and ')} in its own @Controller.`,
    };
  }

  if (hooks.length > 0) {
    yield {
      code: 'subclass-drops-hooks',
      message: `${own} lacks ${hooks.join(', ')}, which ${parents} has. Make it extend that controller, or give it its own.`,
    };
  }
}

function* checkDefaultSort({ schema, defaultSort }: Endpoint): Iterable<Warning> {
  for (const field of defaultSort.flatMap((key) => concealedBy(key) ?? [])) {
    yield {
      code: 'default-sort-concealed',
      message: `The defaultSort of ${schema.model.name} skips a key, since a cursor would give away the stored value of ${placeOf(field)}. Sort by another attribute.`,
    };
  }
}

/** What is probably wrong with the controllers of a class hierarchy. */
export function hierarchyWarnings(application: Application, controllers: Controllers): Warning[] {
  return [...application.endpoints.values()].flatMap((endpoint) => [
    ...checkController(application, controllers, endpoint),
    ...checkDefaultSort(endpoint),
  ]);
}
