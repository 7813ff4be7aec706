import { hash } from 'node:crypto';

import type { AttributeSchema, JsonValue, RelationshipSchema, Schema } from '@resourcery/core';
import { decodeAttribute, sameJson } from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import type { Exchange } from '../operate/exchange';
import { readableRelativesOf } from '../operate/relatives';
import { isRead } from '../route/routes';
import { Compound, type DocumentNode } from './compound';
import { dataText, keyText } from './linkage-text';
import { readsFromRow } from './resource-text';

// A resource's tag has the form "body.state.2~members". The first part changes with the response's
// bytes, for caches. The second covers what the caller can read of the resource itself, whatever
// `include` and `fields` were, for If-Match. Then comes one part for each to-many that the response
// showed in full: hashing the others would cost every read a query for each.

const stateFields = new WeakMap<Schema, ReadonlyMap<Schema, ReadonlySet<string>>>();

function digest(data: string | Buffer): string {
  return hash('sha1', data, 'base64url').slice(0, 22);
}

/** The fields that make up a resource's own state: stored attributes and to-ones. */
function stateFieldsOf(schema: Schema): ReadonlyMap<Schema, ReadonlySet<string>> {
  let fields = stateFields.get(schema);

  if (!fields) {
    const names = schema.fields
      .filter(({ kind, computed }) => kind !== 'to-many' && !computed)
      .map(({ name }) => name);

    stateFields.set(schema, (fields = new Map([[schema, new Set(names)]])));
  }

  return fields;
}

/** A column may reorder an object's keys, and the next read will have them in the row's order. */
function heldValue(entry: Entry, attribute: AttributeSchema): unknown {
  const { property, access, type } = attribute;
  const held = type.encode(access.get(entry.instance) ?? null);
  if (typeof held !== 'object') return held;

  const stored = entry.row?.values[property];

  if (sameJson(held, stored)) return stored;
  if (!type.stored || !stored) return held;

  // The row has parts that are hidden or masked, and the tag must tell nothing of them.
  const reloaded = type.encode(decodeAttribute(attribute, stored as JsonValue));

  return sameJson(held, reloaded) ? reloaded : held;
}

/** The state that a node shows. It must show all of it: no fieldset may have narrowed its view. */
function stateShownBy(node: DocumentNode): string {
  const { entry, view } = node;
  const stored = readsFromRow(node) ? entry.row?.values : undefined;
  const state: unknown[] = [entry.schema.type, entry.id];

  for (const attribute of view.plan.attributes) {
    if (!attribute.computed) {
      state.push(stored ? stored[attribute.property] : heldValue(entry, attribute));
    }
  }

  let text = JSON.stringify(state);

  for (const relationship of view.plan.relationships) {
    if (relationship.kind !== 'to-one' || relationship.computed) continue;

    // An include shows null for a key that leads nowhere, and must not change the state by that.
    text +=
      entry.row && view.keys.has(relationship)
        ? keyText(entry, relationship)
        : dataText(node, relationship);
  }

  return digest(text);
}

async function stateOf(exchange: Exchange, entry: Entry): Promise<string> {
  const compound = new Compound(exchange, stateFieldsOf(entry.schema));
  const [node] = (await compound.add([entry])) as [DocumentNode];

  await compound.complete();

  return stateShownBy(node);
}

function membersPart(relationship: RelationshipSchema, members: readonly Entry[]): string {
  const identifiers = members.map(({ schema, id }) => `${schema.type}/${id}`).sort();

  return `${relationship.schema.relationships.indexOf(relationship)}~${digest(JSON.stringify(identifiers))}`;
}

/** The tag of a response that is about no single resource. */
export function bodyTag(body: Buffer): string {
  return `"${digest(body)}"`;
}

type Complete = Iterable<readonly [RelationshipSchema, readonly Entry[]]>;

function tagOf(body: Buffer | undefined, state: string, complete: Complete): string {
  let tag = `${body ? digest(body) : '0'}.${state}`;

  for (const [relationship, members] of complete) tag += `.${membersPart(relationship, members)}`;

  return `"${tag}"`;
}

/** The tag of a response about a resource's relationship, given the to-manys that it shows in full. */
export async function resourceTag(
  exchange: Exchange,
  entry: Entry,
  body: Buffer | undefined,
  complete: Complete,
): Promise<string> {
  return tagOf(body, await stateOf(exchange, entry), complete);
}

/** Whether a read's hooks may have made the instance show something other than what is stored. */
function mayBeRetouched({ application, request }: Exchange, { built, schema }: Entry): boolean {
  if (!built || !isRead(request.info.method)) return false;

  return schema.root.family.some((member) => {
    const { has } = application.endpointOf(member);

    return has('afterRead') || has('read');
  });
}

/** The tag of a response whose primary data is this node. */
export async function nodeTag(
  exchange: Exchange,
  node: DocumentNode,
  body: Buffer,
): Promise<string> {
  const { entry, shown = [] } = node;
  const isSparse = exchange.request.query.fields.has(entry.schema);

  const complete = [...shown]
    .filter(([{ kind }, { narrowing }]) => kind === 'to-many' && !narrowing)
    .map(([relationship, { members }]) => [relationship, members] as const);

  if (mayBeRetouched(exchange, entry)) {
    return exchange.unit.entries.aside(() => resourceTag(exchange, entry, body, complete));
  }

  return tagOf(body, isSparse ? await stateOf(exchange, entry) : stateShownBy(node), complete);
}

/** The tags in an `If-Match` or `If-None-Match` header, without their quotes. */
export function tagsIn(header: string, allowsWeak: boolean): string[] {
  return header
    .split(',')
    .map((tag) => tag.trim())
    .filter((tag) => allowsWeak || !tag.startsWith('W/'))
    .map((tag) => tag.replace(/^(?:W\/)?"|"$/g, ''));
}

/** Whether one of the tags was given for the resource as it now stands. */
export function describesCurrentState(
  exchange: Exchange,
  entry: Entry,
  tags: readonly string[],
): Promise<boolean> {
  return exchange.unit.entries.aside(async () => {
    const state = await stateOf(exchange, entry);
    const isReadable = await exchange.access.readableFields(entry.schema);
    const candidates = tags.map((tag) => tag.split('.')).filter(([, second]) => second === state);
    const indexes = new Set(
      candidates.flatMap((parts) => parts.slice(2).map((part) => parseInt(part))),
    );
    const current = new Set<string>();

    for (const relationship of entry.schema.relationships.filter(
      (one, index) => indexes.has(index) && isReadable(one),
    )) {
      current.add(
        membersPart(relationship, await readableRelativesOf(exchange, entry, relationship)),
      );
    }

    return candidates.some((parts) => parts.slice(2).every((part) => current.has(part)));
  });
}
