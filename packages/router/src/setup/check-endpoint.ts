import { isMemberName } from '@resourcery/core/internal';

import { checkMethods } from '../hooks/check-controller';
import type { Controllers } from '../hooks/controllers';
import { OPERATIONS, type ControllerOptions, type Operation } from '../model/controller';
import type { Endpoint } from '../model/endpoint';
import type { Limits } from '../model/limits';

const RESERVED_PATHS = ['operations', 'openapi.json'];
const PAGINATIONS = ['number', 'offset', 'cursor'];

const OPTIONS: Record<keyof ControllerOptions, true> = {
  path: true,
  operations: true,
  upsert: true,
  bulkDelete: true,
  requireIfMatch: true,
  scopeAfterUpdate: true,
  pagination: true,
  pageSize: true,
  count: true,
  defaultSort: true,
  defaultInclude: true,
  actions: true,
  parameters: true,
  stored: true,
};

/** The mistakes in one resource's controller options. */
export function* checkEndpoint(
  endpoint: Endpoint,
  controllers: Controllers,
  limits: Limits,
  servesDocs: boolean,
): Iterable<string> {
  const { schema, path, operations, options, pageSize, isStored } = endpoint;
  const controller = controllers.of(schema);
  const has = (operation: Operation): boolean => controllers.has(schema, operation);
  const owner = `The controller of ${schema.model.name}`;
  const reserved = servesDocs ? [...RESERVED_PATHS, 'docs'] : RESERVED_PATHS;

  for (const name of Object.keys(options)) {
    if (!Object.hasOwn(OPTIONS, name)) {
      yield `${owner} has the unknown option "${name}". Use: ${Object.keys(OPTIONS).join(', ')}.`;
    }
  }

  if (options.pagination !== undefined && !PAGINATIONS.includes(options.pagination)) {
    yield `${owner} has the unknown pagination "${options.pagination}". Use: ${PAGINATIONS.join(', ')}.`;
  } else if (options.pagination === 'cursor' && has('list')) {
    yield `${owner} has a list method, which is paged by number or offset. Remove pagination: 'cursor'.`;
  }

  // A client would resolve a path of dots away.
  if (!/^(?!\.\.?$)[^/]+$/.test(path) || reserved.includes(path)) {
    yield `${schema.model.name} cannot be served at "${path}". Give its controller a path of one segment, other than ${reserved.join(', ')}.`;
  }

  if (!Number.isInteger(pageSize) || pageSize < 1 || pageSize > limits.pageSize) {
    yield `${owner} has a pageSize that is not from 1 to limits.pageSize (${limits.pageSize}).`;
  }

  for (const operation of operations) {
    if (!OPERATIONS.includes(operation)) {
      yield `${owner} has the unknown operation "${operation}". Use: ${OPERATIONS.join(', ')}.`;
    } else if (
      !isStored &&
      !(has(operation) && (operation === 'list' || operation === 'create' || has('read')))
    ) {
      yield `${owner} has stored: false, so "${operation}" needs a method of that name. update and delete need read too.`;
    }
  }

  if (options.upsert && !(operations.has('create') && operations.has('update'))) {
    yield `${owner} has upsert, which needs the operations "create" and "update".`;
  }

  if (options.bulkDelete && !(operations.has('delete') && isStored)) {
    yield `${owner} has bulkDelete, which needs the operation "delete" and a stored resource.`;
  }

  if (controller) yield* checkMethods(schema, controller);

  for (const name of options.parameters ?? []) {
    if (!isMemberName(name) || /^[a-z]+$/.test(name)) {
      yield `${owner} has the parameter "${name}". JSON:API reserves names of only a to z: use one such as "searchTerm".`;
    }
  }
}
