import { ValidationError, type FieldSchema } from '@resourcery/core';
import {
  canonicalId,
  checkSameId,
  isAddressable,
  lockOn,
  mentions,
  pointerToField,
  Problems,
  schemaOfInput,
  type ResourceInput,
} from '@resourcery/core/internal';
import { ALL, NONE, type Entry } from '@resourcery/store/internal';

import { notAllowed } from '../authorize/access';
import type { Endpoint } from '../setup/endpoint';
import { createResource } from './create';
import { defaultsOf } from './defaults';
import type { Exchange } from './exchange';
import { valueFrom } from './input';
import { findReadable, notFound } from './lookup';
import { preconditionFailed, type Preconditions } from './preconditions';
import { admitUpdate, readEdit, updateResource } from './update';

async function replaceResource(
  exchange: Exchange,
  entry: Entry,
  input: ResourceInput,
): Promise<void> {
  const { schema } = entry;
  const mayWrite = await exchange.access.writableFields(schema, 'update');
  const mayRead = await exchange.access.readableFields(schema);
  const problems = new Problems();

  // A field that the caller cannot read is missing from what it sends back through no choice of its own.
  const isReplaceable = (field: FieldSchema): boolean =>
    schema.field(field.name) === field &&
    mayRead(field) &&
    !lockOn(field, false, { mayWrite }) &&
    (field.kind !== 'to-many' || field.replace);

  const omitted = schema.fields.filter((field) => isReplaceable(field) && !mentions(input, field));

  for (const field of omitted.filter(({ required }) => required)) {
    problems.add(
      ValidationError,
      'required',
      `"${field.name}" is required.`,
      pointerToField(field),
    );
  }

  const values = await readEdit(exchange, entry, input, problems);

  for (const field of omitted) {
    if (field.kind !== 'attribute') values[field.property] = valueFrom(field, []);
  }

  const defaults = await defaultsOf(
    exchange,
    entry,
    omitted.filter((field) => field.kind === 'attribute'),
    values,
  );

  // A default is a stored value, so it does not pass through the setter as a client's would.
  const prepare = (instance: object): void => {
    for (const [{ access }, value] of defaults) access.setStored(instance, value);
  };

  await updateResource(exchange, entry, { values, prepare });
}

/** Creates the resource at a URL, or replaces the one that is there. */
export async function upsertResource(
  exchange: Exchange,
  { schema, isStored }: Endpoint,
  urlId: string,
  input: ResourceInput,
  preconditions: Preconditions,
): Promise<{ entry: Entry; isNew: boolean }> {
  const id = canonicalId(schema.id, urlId);
  if (id === undefined || !isAddressable(id)) throw notFound(schema, urlId);

  const concrete = schemaOfInput(schema.family, input);

  checkSameId(schema, id, input);

  // The URL may be a base type's. The resource's own controller decides.
  if (!exchange.application.endpointOf(concrete).options.upsert) {
    throw notAllowed('create', concrete, ' or replace them with PUT');
  }

  // Existence is settled first, so that a row that appears meanwhile is never taken for a hidden one.
  // The second read finds a row that row-level security does not let this caller lock.
  const exists =
    !isStored ||
    (await exchange.unit.get(schema, [id], true)).length > 0 ||
    (await exchange.unit.get(schema, [id])).length > 0;
  const [entry] = exists ? await findReadable(exchange, schema, [id], true) : [];

  if (entry) {
    schemaOfInput([entry.schema], input);

    await admitUpdate(exchange, entry, preconditions);
    await replaceResource(exchange, entry, input);

    return { entry, isNew: false };
  }

  if (exists && isStored) throw notFound(schema, urlId);

  // One who cannot create must not be able to tell a free id from a hidden one.
  const { access } = exchange;

  if (
    (await access.ownScope(concrete, 'create')) === NONE &&
    (await access.scope(schema, 'read')) !== ALL
  ) {
    throw notFound(schema, urlId);
  }

  if (preconditions.ifMatch !== undefined) {
    throw preconditionFailed('If-Match', 'The resource does not exist.');
  }

  exchange.mayRetry = true;

  return {
    entry: await createResource(exchange, schema.family, { ...input, id }, { id }),
    isNew: true,
  };
}
