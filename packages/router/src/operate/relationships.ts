import { JsonApiError, type RelationshipSchema } from '@resourcery/core';
import {
  checkInput,
  pointerToField,
  Problems,
  readLinkage,
  schemaOfInput,
  type LinkageInput,
  type ResourceInput,
} from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import { createResource } from './create';
import { watchMembers, watchReplacement, type DeviationTest } from './deviation';
import type { Exchange } from './exchange';
import { resolveMembers } from './input';
import { checkPreconditions, type Preconditions } from './preconditions';
import { admitUpdate, readEdit, requireWritable, updateResource } from './update';

/** Rewrites the pointer of each problem in an error. */
function repointed(
  error: JsonApiError,
  rewrite: (pointer: string | undefined) => string | undefined,
): JsonApiError {
  return JsonApiError.combine(
    error.errors.map((problem) => {
      const pointer = rewrite(problem.source?.pointer);

      return problem.at(pointer === undefined ? problem.source : { ...problem.source, pointer });
    }),
  );
}

/** At a relationship URL the body is the linkage alone, so pointers lose the path that leads to it. */
function pointerInLinkage(
  relationship: RelationshipSchema,
  pointer: string | undefined,
): string | undefined {
  const base = pointerToField(relationship);

  return pointer?.startsWith(`${base}/data`) ? pointer.slice(base.length) : pointer && '/data';
}

/** Adds to, removes from or replaces a relationship. To hooks and rules it is an update like any other. */
export async function changeRelationship(
  exchange: Exchange,
  entry: Entry,
  relationship: RelationshipSchema,
  change: 'add' | 'remove' | 'replace',
  data: unknown,
  preconditions: Preconditions,
): Promise<DeviationTest> {
  checkInput((checker) => checker.linkage(data, '/data'));

  const linkage = data as LinkageInput;
  const problems = new Problems();

  await admitUpdate(exchange, entry, preconditions);
  await requireWritable(exchange, entry, relationship);

  try {
    if (change === 'replace') {
      const input = {
        type: entry.schema.type,
        relationships: { [relationship.name]: { data: linkage } },
      };

      await updateResource(exchange, entry, {
        values: await readEdit(exchange, entry, input, problems, false),
      });

      return watchReplacement(exchange, entry, relationship, [linkage ?? []].flat());
    }

    const identifiers = readLinkage(
      relationship,
      linkage,
      `${pointerToField(relationship)}/data`,
      problems,
    );
    problems.throwIfAny();

    const members = await resolveMembers(
      exchange,
      relationship,
      identifiers,
      problems,
      change === 'remove',
    );
    problems.throwIfAny();

    const asked = { relationship, change, members };
    const deviates = watchMembers(exchange, entry, asked);

    await updateResource(exchange, entry, { values: {}, members: asked });

    return deviates;
  } catch (error) {
    throw error instanceof JsonApiError
      ? repointed(error, (pointer) => pointerInLinkage(relationship, pointer))
      : error;
  }
}

/** Creates a resource as a member of a to-many. */
export async function createRelated(
  exchange: Exchange,
  parent: Entry,
  relationship: RelationshipSchema,
  input: ResourceInput,
  preconditions: Preconditions,
): Promise<Entry> {
  const target = schemaOfInput(relationship.targets, input);
  const key = relationship.inverseOn(target);

  // Only the new row is written, so this takes no right to change the parent.
  if (key?.kind === 'to-one' && !key.computed) {
    if (preconditions.ifMatch !== undefined) {
      await checkPreconditions(exchange, parent, preconditions);
    }

    return createResource(exchange, [target], input, {
      parent: { entry: parent, relationship, key },
    });
  }

  await admitUpdate(exchange, parent, preconditions);
  await requireWritable(exchange, parent, relationship);

  const entry = await createResource(exchange, [target], input);

  await updateResource(exchange, parent, {
    values: {},
    members: { relationship, change: 'add', members: [entry] },
  });

  return entry;
}
