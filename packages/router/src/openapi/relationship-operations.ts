import type { RelationshipSchema, Schema } from '@resourcery/core';
import { branchesOf } from '@resourcery/store/internal';

import type { RelationshipRoute } from '../model/routes';
import type { Components } from './components';
import { dataDocument, linkageDocument, metaDocument, relatedDocument } from './document-shapes';
import { inputShape, isWritable, linkageInput } from './input-shapes';
import { oneOf, type Part } from './json-schema';
import type { Operation, Operations } from './operation';
import { answer, emptyOutcomes, LOCATED, readOutcomes, TAGGED } from './outcomes';
import { listParameters } from './parameters';
import { ifMatchAt } from './resource-operations';
import { descriptionOf, linkageShape, resourceShape } from './resource-shapes';
import { shapingParameters } from './shaping-parameters';

/** The changes that a relationship allows, named as atomic operations are. */
export function changesOf(relationship: RelationshipSchema): ('add' | 'update' | 'remove')[] {
  if (!isWritable(relationship, false)) return [];
  if (relationship.kind === 'to-one') return ['update'];

  return relationship.replace ? ['add', 'update', 'remove'] : ['add', 'remove'];
}

function pagingOf(components: Components, relationship: RelationshipSchema): Part[] {
  if (relationship.kind === 'to-one') return [];

  const branches = branchesOf(relationship);
  const areStored = branches.every((target) => components.application.endpointOf(target).isStored);

  return listParameters(components, branches, areStored);
}

/** The operations at `/posts/1/comments` and `/posts/1/author`. */
export function relatedOperations(components: Components, route: RelationshipRoute): Operations {
  const { application } = components;
  const { endpoint, relationship } = route;
  const { name, targets } = relationship;

  const shaping = (isRead: boolean): Part[] => shapingParameters(components, targets, isRead);
  const allowing = (operation: 'create' | 'update' | 'delete'): Schema[] =>
    targets.filter((target) => application.endpointOf(target).operations.has(operation));
  const written = (): Part => dataDocument(components, resourceShape(components, targets));
  const ifMatch = ifMatchAt(...targets.map((target) => application.endpointOf(target)));

  const create = (): Operation => ({
    name: `${name}.create`,
    summary: `Create one in its ${name}`,
    parameters: shaping(false),
    data: oneOf(
      allowing('create').map((target) =>
        inputShape(components, target, {
          purpose: 'Create',
          supplied: relationship.inverseOn(target),
        }),
      ),
    ),
    outcomes: { 201: answer('The new resource.', written(), LOCATED) },
    ifMatch: ifMatchAt(endpoint),
  });

  return {
    GET: () => ({
      name: `${name}.read`,
      summary: `${relationship.kind === 'to-many' ? 'List' : 'Read'} its ${name}`,
      description: descriptionOf(relationship),
      parameters: [...shaping(true), ...pagingOf(components, relationship)],
      outcomes: readOutcomes('What is related.', relatedDocument(components, relationship)),
      failures: [404],
    }),

    POST: changesOf(relationship).includes('add') ? create : undefined,

    PATCH: () => ({
      name: `${name}.update`,
      summary: `Update its ${name}`,
      parameters: shaping(false),
      data: oneOf(
        allowing('update').map((target) => inputShape(components, target, { purpose: 'Update' })),
      ),
      outcomes: { 200: answer('The updated resource.', written(), TAGGED) },
      ifMatch,
    }),

    DELETE: () => ({
      name: `${name}.delete`,
      summary: `Delete its ${name}`,
      outcomes: emptyOutcomes(components),
      failures: [404, 409],
      ifMatch,
    }),
  };
}

function relinkOutcomes(components: Components, relationship: RelationshipSchema): Part {
  const linkage = dataDocument(components, linkageShape(components, relationship));

  return {
    ...emptyOutcomes(components),
    200: answer('Done, and the server has altered the linkage or has meta to add.', {
      anyOf: [linkage, metaDocument(components)],
    }),
  };
}

/** The operations at `/posts/1/relationships/comments`. Those that are always refused are left out. */
export function linkageOperations(components: Components, route: RelationshipRoute): Operations {
  const { endpoint, relationship } = route;
  const { name } = relationship;
  const changes = changesOf(relationship);

  const change = (verb: string, summary: string) => (): Operation => ({
    name: `${name}.${verb}`,
    summary,
    data: linkageInput(components, relationship),
    outcomes: relinkOutcomes(components, relationship),
    ifMatch: ifMatchAt(endpoint),
  });

  return {
    GET: () => ({
      name: `${name}.readLinkage`,
      summary: `Read the link to its ${name}`,
      description: descriptionOf(relationship),
      parameters: [
        ...shapingParameters(components, [], false, [relationship]),
        ...pagingOf(components, relationship),
      ],
      outcomes: readOutcomes('The linkage.', linkageDocument(components, relationship)),
      failures: [404],
    }),

    POST: changes.includes('add') ? change('link', `Add to its ${name}`) : undefined,
    PATCH: changes.includes('update') ? change('relink', `Set its ${name}`) : undefined,
    DELETE: changes.includes('remove') ? change('unlink', `Remove from its ${name}`) : undefined,
  };
}
