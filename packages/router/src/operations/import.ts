import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  asResourceInput,
  canonicalId,
  hasInstanceValidation,
  isJsonObject,
  type ResourceInput,
} from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import type { Application } from '../model/application';
import { runsCode } from '../model/model-code';
import { createResource } from './create';
import type { WriteContext } from './write-context';

// An import is a batch of creates that cannot affect each other: no hook, rule or code of the model
// runs between them, and each links only to rows that were there before. Their inserts can then be
// sent together instead of in a round trip each, with the same result.

function isPlain({ application, hooks: { controllers } }: WriteContext, schema: Schema): boolean {
  const { isStored } = application.endpointOf(schema);
  const { construct, restore } = schema.factories;
  const hasCode =
    Boolean(construct ?? restore) || hasInstanceValidation(schema) || schema.fields.some(runsCode);

  // Results are written after the last insert, when what a member needs has the later rows in it.
  const readsOthers = schema.fields.some(({ needs }) => needs.length > 0);

  const hasHooks = controllers.runsIn(schema, 'create') || controllers.runsIn(schema, 'commit');

  return isStored && !hasCode && !readsOthers && !hasHooks;
}

/** Whether linking to a target needs a right to the target's row, or to the row that held it. */
function altersOthers(relationship: RelationshipSchema, target: Schema): boolean {
  const { kind, onDelete } = relationship;

  return (
    relationship.inverseOn(target)?.kind === 'to-one' ||
    (kind === 'to-many' && onDelete === 'cascade')
  );
}

/** The resource object of an operation that adds one resource and says nothing else. */
function addedBy(operation: unknown): ResourceInput | undefined {
  if (!isJsonObject(operation) || operation.op !== 'add' || Object.keys(operation).length !== 2) {
    return undefined;
  }

  const input = asResourceInput(operation.data, false);

  return input.lid === undefined ? input : undefined;
}

/** Notes the ids that a resource links to. Answers whether each link leaves the other rows alone. */
function noteRelatives(
  application: Application,
  schema: Schema,
  input: ResourceInput,
  idsByTarget: Map<Schema, Set<string>>,
): boolean {
  for (const [name, { data = null }] of Object.entries(input.relationships ?? {})) {
    const relationship = schema.field(name);
    if (!relationship || relationship.kind === 'attribute') return false;

    const members = (Array.isArray(data) ? data : data ? [data] : []) as ResourceInput[];

    for (const member of members) {
      const target = relationship.targets.find(({ type }) => type === member.type);
      const id =
        target && member.id !== undefined ? canonicalId(target.id, String(member.id)) : undefined;

      if (
        !target ||
        id === undefined ||
        altersOthers(relationship, target) ||
        !application.endpointOf(target).isStored
      ) {
        return false;
      }

      idsByTarget.set(target, (idsByTarget.get(target) ?? new Set<string>()).add(id));
    }
  }

  return true;
}

/** The resources of a batch that is an import, with their relatives read in one query for each type. */
async function planImport(
  context: WriteContext,
  operations: readonly unknown[],
): Promise<ResourceInput[] | undefined> {
  const { application, unit } = context;
  if (application.hasRules || operations.length < 2 || !(await unit.session).pipelines) {
    return undefined;
  }

  const plain = new Set<Schema>();
  const idsByTarget = new Map<Schema, Set<string>>();
  const inputs: ResourceInput[] = [];

  for (const operation of operations) {
    const input = addedBy(operation);
    const schema = input && application.registry.find(input.type);

    if (!schema || !(plain.has(schema) || isPlain(context, schema))) return undefined;
    if (!noteRelatives(application, schema, input, idsByTarget)) return undefined;

    plain.add(schema);
    inputs.push(input);
  }

  for (const [target, ids] of idsByTarget) {
    if ((await unit.get(target, [...ids])).length < ids.size) return undefined;
  }

  return inputs;
}

/** Creates the resources of a batch with one flush for them all. Gives nothing if it is no import. */
export async function importResources(
  context: WriteContext,
  operations: readonly unknown[],
): Promise<Entry[] | undefined> {
  const inputs = await planImport(context, operations);
  if (!inputs) return undefined;

  const entries: Entry[] = [];

  for (const input of inputs) {
    const schema = context.application.registry.get(input.type);

    entries.push(await createResource(context, [schema], input, { isImport: true }));
  }

  await context.unit.flush();

  return entries;
}
