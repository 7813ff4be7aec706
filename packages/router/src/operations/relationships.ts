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

import type { Preconditions, WriteCommand } from '../parse/parsed-request';
import { authorizeField } from '../policy/authorize';
import { watchMembers, watchReplacement, type AlterationTest } from './altered-linkage';
import { createResource } from './create';
import { LinkageLookup } from './input';
import { checkPreconditions } from './preconditions';
import { checkMayUpdate, readUpdateInput, updateResource } from './update';
import type { WriteContext } from './write-context';

const CHANGES = { POST: 'add', DELETE: 'remove', PATCH: 'replace' } as const;

/** At a relationship URL the body is the linkage alone, so pointers lose the path that leads to it. */
function withinLinkage(error: JsonApiError, relationship: RelationshipSchema): JsonApiError {
  const base = pointerToField(relationship);

  return JsonApiError.combine(
    error.errors.map((problem) => {
      const { source } = problem;
      if (!source?.pointer) return problem.at(source);

      const isInside = source.pointer.startsWith(`${base}/data`);

      return problem.at({
        ...source,
        pointer: isInside ? source.pointer.slice(base.length) : '/data',
      });
    }),
  );
}

/** Adds to, removes from or replaces a relationship. To hooks and rules it is an update like any other. */
export async function changeRelationship(
  context: WriteContext,
  entry: Entry,
  relationship: RelationshipSchema,
  { method, data, preconditions }: WriteCommand,
): Promise<AlterationTest> {
  checkInput((checker) => checker.linkage(data, '/data'));

  const change = CHANGES[method as keyof typeof CHANGES];
  const linkage = data as LinkageInput;
  const problems = new Problems();

  await checkMayUpdate(context, entry, preconditions);
  await authorizeField(context.access, entry, relationship);

  try {
    if (change === 'replace') {
      const input = {
        type: entry.schema.type,
        relationships: { [relationship.name]: { data: linkage } },
      };

      await updateResource(context, entry, {
        values: await readUpdateInput(context, entry, input, problems, false),
      });

      return watchReplacement(context, entry, relationship, [linkage ?? []].flat());
    }

    const pointer = `${pointerToField(relationship)}/data`;
    const identifiers = readLinkage(relationship, linkage, pointer, problems);
    problems.throwIfAny();

    const lookup = await new LinkageLookup(context, relationship, identifiers).load();
    const members = lookup.entries(problems, change === 'remove');
    problems.throwIfAny();

    const asked = { relationship, change, members };
    const wasAltered = watchMembers(context, entry, asked);

    await updateResource(context, entry, { values: {}, members: asked });

    return wasAltered;
  } catch (error) {
    throw error instanceof JsonApiError ? withinLinkage(error, relationship) : error;
  }
}

/** Creates a resource as a member of a to-many. */
export async function createRelated(
  context: WriteContext,
  parent: Entry,
  relationship: RelationshipSchema,
  input: ResourceInput,
  preconditions: Preconditions,
): Promise<Entry> {
  const target = schemaOfInput(relationship.targets, input);
  const foreignKey = relationship.inverseOn(target);

  // Only the new row is written, so this takes no right to change the parent.
  if (foreignKey?.kind === 'to-one' && !foreignKey.computed) {
    if (preconditions.ifMatch !== undefined) {
      await checkPreconditions(context.reader, parent, preconditions);
    }

    return createResource(context, [target], input, {
      parent: { entry: parent, relationship, foreignKey },
    });
  }

  await checkMayUpdate(context, parent, preconditions);
  await authorizeField(context.access, parent, relationship);

  const entry = await createResource(context, [target], input);

  await updateResource(context, parent, {
    values: {},
    members: { relationship, change: 'add', members: [entry] },
  });

  return entry;
}
