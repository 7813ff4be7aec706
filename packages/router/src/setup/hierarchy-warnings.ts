import { lineageOf, placeOf } from '@resourcery/core/internal';
import type { Warning } from '@resourcery/store';

import { concealedBy } from '../authorize/restrict';
import { OPERATIONS } from '../controllers/controller';
import { HOOK_NAMES, type Hooks } from '../controllers/hooks';
import type { Application } from './application';
import type { Endpoint } from './endpoint';

/** A subclass takes these from its parent's controller, even if it has one of its own. */
const INHERITED = ['scope', 'fields'];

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

function droppedHooks({ controller, isStored }: Endpoint, parent: Endpoint): string[] {
  // Outside the store, an operation that has no method is not served, so nothing is let through.
  const harmless: readonly string[] = isStored ? INHERITED : [...INHERITED, ...OPERATIONS];

  return [...HOOK_NAMES].filter(
    (hook) =>
      parent.has(hook as keyof Hooks<object>) &&
      !harmless.includes(hook) &&
      !(hook in (controller?.sample ?? {})),
  );
}

function* checkController(application: Application, endpoint: Endpoint): Iterable<Warning> {
  const parent = parentOf(application, endpoint);
  if (!parent?.controller || parent.controller === endpoint.controller) return;

  const options = droppedOptions(endpoint, parent);
  const hooks = droppedHooks(endpoint, parent);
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
export function hierarchyWarnings(application: Application): Warning[] {
  return [...application.endpoints.values()].flatMap((endpoint) => [
    ...checkController(application, endpoint),
    ...checkDefaultSort(endpoint),
  ]);
}
