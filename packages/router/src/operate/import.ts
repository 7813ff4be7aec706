import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  asResourceInput,
  canonicalId,
  hasInstanceValidation,
  isJsonObject,
  type ResourceInput,
} from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import { createResource } from './create';
import type { Exchange } from './exchange';
import { runsCode } from './needs';

// An import is a batch of creates that cannot affect each other: no hook, rule or code of the model
// runs between them, and each links only to rows that were there before. Their inserts can then be
// sent together instead of in a round trip each, with the same result.

const WRITE_HOOKS = ['beforeCreate', 'create', 'afterCreate', 'afterCommit'] as const;

function isPlain({ application }: Exchange, schema: Schema): boolean {
  const { isStored, has } = application.endpointOf(schema);
  const { construct, restore } = schema.factories;
  const hasCode =
    Boolean(construct ?? restore) || hasInstanceValidation(schema) || schema.fields.some(runsCode);

  // Results are written after the last insert, when what a member needs has the later rows in it.
  const readsOthers = schema.fields.some(({ needs }) => needs.length > 0);

  return isStored && !hasCode && !readsOthers && !WRITE_HOOKS.some(has);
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
  { application }: Exchange,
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
export async function planImport(
  exchange: Exchange,
  operations: readonly unknown[],
): Promise<ResourceInput[] | undefined> {
  const { application, unit } = exchange;
  if (!application.isOpen || operations.length < 2 || !(await unit.session).pipelines) {
    return undefined;
  }

  const plain = new Set<Schema>();
  const idsByTarget = new Map<Schema, Set<string>>();
  const inputs: ResourceInput[] = [];

  for (const operation of operations) {
    const input = addedBy(operation);
    const schema = input && application.registry.find(input.type);

    if (!schema || !(plain.has(schema) || isPlain(exchange, schema))) return undefined;
    if (!noteRelatives(exchange, schema, input, idsByTarget)) return undefined;

    plain.add(schema);
    inputs.push(input);
  }

  for (const [target, ids] of idsByTarget) {
    if ((await unit.get(target, [...ids])).length < ids.size) return undefined;
  }

  return inputs;
}

/** Creates the resources of an import, with one flush for them all. */
export async function importResources(
  exchange: Exchange,
  inputs: readonly ResourceInput[],
): Promise<Entry[]> {
  const entries: Entry[] = [];

  for (const input of inputs) {
    const schema = exchange.application.registry.get(input.type);

    entries.push(await createResource(exchange, [schema], input, { isImport: true }));
  }

  await exchange.unit.flush();

  return entries;
}
