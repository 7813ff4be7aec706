import type { FieldSchema } from '@resourcery/core';
import {
  canonicalId,
  checkSameId,
  includesField,
  isAddressable,
  Problems,
  readOnlyReason,
  reportMissing,
  schemaOfInput,
  type ResourceInput,
} from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import { findByIds, notFound } from '../loading/lookup';
import type { Endpoint } from '../model/endpoint';
import type { Preconditions } from '../parse/parsed-request';
import { authorizeUpsert, mayLearnOfFreeId } from '../policy/authorize';
import { createResource } from './create';
import { defaultsOf } from './defaults';
import { valueFrom } from './input';
import { preconditionFailed } from './preconditions';
import { checkMayUpdate, readUpdateInput, updateResource } from './update';
import type { WriteContext } from './write-context';

async function replaceResource(
  context: WriteContext,
  entry: Entry,
  input: ResourceInput,
): Promise<void> {
  const { schema } = entry;
  const mayWrite = await context.access.writableFields(schema, 'update');
  const mayRead = await context.access.readableFields(schema);
  const problems = new Problems();

  // A field that the caller cannot read is missing from what it sends back through no choice of its own.
  const isReplaceable = (field: FieldSchema): boolean =>
    schema.field(field.name) === field &&
    mayRead(field) &&
    !readOnlyReason(field, false, { mayWrite }) &&
    (field.kind !== 'to-many' || field.replace);

  const omitted = schema.fields.filter(
    (field) => isReplaceable(field) && !includesField(input, field),
  );

  reportMissing(schema, (field) => !omitted.includes(field), problems);

  const values = await readUpdateInput(context, entry, input, problems);

  for (const field of omitted) {
    if (field.kind !== 'attribute') values[field.property] = valueFrom(field, []);
  }

  const defaults = await defaultsOf(
    context.unit,
    entry,
    omitted.filter((field) => field.kind === 'attribute'),
    values,
  );

  // A default is a stored value, so it does not pass through the setter as a client's would.
  const prepare = (instance: object): void => {
    for (const [{ access }, value] of defaults) access.setStored(instance, value);
  };

  await updateResource(context, entry, { values, prepare });
}

/** What a PUT did. A create may fail only because another request has just taken the id. */
export type UpsertOutcome =
  | { readonly kind: 'created' | 'updated'; readonly entry: Entry }
  | { readonly kind: 'create-failed'; readonly error: unknown };

/** Creates the resource at a URL, or replaces the one that is there. */
export async function upsertResource(
  context: WriteContext,
  { schema, isStored }: Endpoint,
  urlId: string,
  input: ResourceInput,
  preconditions: Preconditions,
): Promise<UpsertOutcome> {
  const id = canonicalId(schema.id, urlId);
  if (id === undefined || !isAddressable(id)) throw notFound(schema, urlId);

  const concrete = schemaOfInput(schema.family, input);

  checkSameId(schema, id, input);

  authorizeUpsert(context.access, concrete);

  // Existence is checked first, so that a row that appears meanwhile is never taken for a hidden one.
  // The second read finds a row that row-level security does not let this caller lock.
  const exists =
    !isStored ||
    (await context.unit.get(schema, [id], true)).length > 0 ||
    (await context.unit.get(schema, [id])).length > 0;
  const [entry] = exists ? await findByIds(context.reader, schema, [id], true) : [];

  if (entry) {
    schemaOfInput([entry.schema], input);

    await checkMayUpdate(context, entry, preconditions);
    await replaceResource(context, entry, input);

    return { kind: 'updated', entry };
  }

  if (exists && isStored) throw notFound(schema, urlId);

  if (!(await mayLearnOfFreeId(context.access, schema, concrete))) throw notFound(schema, urlId);

  if (preconditions.ifMatch !== undefined) {
    throw preconditionFailed('If-Match', 'The resource does not exist.');
  }

  try {
    const created = await createResource(context, schema.family, { ...input, id }, { id });

    return { kind: 'created', entry: created };
  } catch (error) {
    return { kind: 'create-failed', error };
  }
}
