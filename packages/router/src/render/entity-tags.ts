import { hash } from 'node:crypto';

import type { AttributeSchema, JsonValue, RelationshipSchema } from '@resourcery/core';
import { decodeAttribute, sameJson } from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import type { DocumentNode } from './document-node';
import { dataText, foreignKeyText } from './linkage-text';
import { readsFromRow } from './resource-text';

// A resource's tag has the form "body.state.2~members". The first part changes with the response's
// bytes, for caches. The second covers what the caller can read of the resource itself, whatever
// `include` and `fields` were, for If-Match. Then comes one part for each to-many that the response
// showed in full: hashing the others would cost every read a query for each.

function digest(data: string | Buffer): string {
  return hash('sha1', data, 'base64url').slice(0, 22);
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
export function stateShownBy(node: DocumentNode): string {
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

    // An include shows null for a foreign key whose target is missing, which must not change the tag.
    text +=
      entry.row && view.foreignKeys.has(relationship)
        ? foreignKeyText(entry, relationship)
        : dataText(node, relationship);
  }

  return digest(text);
}

/** The part of a tag that covers the members of one to-many. */
export function membersPart(relationship: RelationshipSchema, members: readonly Entry[]): string {
  const identifiers = members.map(({ schema, id }) => `${schema.type}/${id}`).sort();

  return `${relationship.schema.relationships.indexOf(relationship)}~${digest(JSON.stringify(identifiers))}`;
}

/** The tag of a response that is about no single resource. */
export function bodyTag(body: Buffer): string {
  return `"${digest(body)}"`;
}

/** The to-manys that a response shows in full, with their members. */
export type FullToManys = Iterable<readonly [RelationshipSchema, readonly Entry[]]>;

/** The tag of a response about one resource. */
export function tagOf(body: Buffer | undefined, state: string, complete: FullToManys): string {
  let tag = `${body ? digest(body) : '0'}.${state}`;

  for (const [relationship, members] of complete) tag += `.${membersPart(relationship, members)}`;

  return `"${tag}"`;
}

/** The tags in an `If-Match` or `If-None-Match` header, without their quotes. */
export function tagsIn(header: string, allowsWeak: boolean): string[] {
  return header
    .split(',')
    .map((tag) => tag.trim())
    .filter((tag) => allowsWeak || !tag.startsWith('W/'))
    .map((tag) => tag.replace(/^(?:W\/)?"|"$/g, ''));
}
