import type { Schema } from '@resourcery/core';
import { memoize } from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import { isRead } from '../model/routes';
import type { ParsedRequest } from '../parse/parsed-request';
import type { DocumentNode } from '../render/document-node';
import { membersPart, stateShownBy, tagOf, type FullToManys } from '../render/entity-tags';
import { DocumentLoader } from './document-loader';
import { allRelativesOf } from './relatives';
import type { ScopedReader } from './scoped-reader';

// Loads the state behind a resource's ETag. `render/entity-tags.ts` describes the tag's form.

/** The fields that make up a resource's own state: stored attributes and to-ones. */
const stateFieldsOf = memoize((schema: Schema): ReadonlyMap<Schema, ReadonlySet<string>> => {
  const names = schema.fields
    .filter(({ kind, computed }) => kind !== 'to-many' && !computed)
    .map(({ name }) => name);

  return new Map([[schema, new Set(names)]]);
});

/** The digest of what the caller can read of the resource itself. */
async function stateOf(reader: ScopedReader, entry: Entry): Promise<string> {
  const loader = new DocumentLoader(reader, '', stateFieldsOf(entry.schema));
  const [node] = (await loader.add([entry])) as [DocumentNode];

  await loader.complete();

  return stateShownBy(node);
}

/** The tag of a response about a resource's relationship. */
export async function resourceTag(
  reader: ScopedReader,
  entry: Entry,
  body: Buffer | undefined,
  complete: FullToManys,
): Promise<string> {
  return tagOf(body, await stateOf(reader, entry), complete);
}

/** The tag of a response whose primary data is this node. */
export async function nodeTag(
  reader: ScopedReader,
  { info, query }: ParsedRequest,
  node: DocumentNode,
  body: Buffer,
): Promise<string> {
  const { entry, shown = [] } = node;
  const isSparse = query.fields.has(entry.schema);

  const complete = [...shown]
    .filter(([{ kind }, { narrowing }]) => kind === 'to-many' && !narrowing)
    .map(([relationship, { members }]) => [relationship, members] as const);

  // The tag covers what is stored, and a read's hooks may have changed the instance.
  if (
    entry.existingInstance &&
    isRead(info.method) &&
    reader.hooks.controllers.mayAlterRead(entry.schema)
  ) {
    return reader.withIsolatedInstances(() => resourceTag(reader, entry, body, complete));
  }

  return tagOf(body, isSparse ? await stateOf(reader, entry) : stateShownBy(node), complete);
}

/** Whether one of the tags was given for the resource as it now stands. */
export function describesCurrentState(
  reader: ScopedReader,
  entry: Entry,
  tags: readonly string[],
): Promise<boolean> {
  return reader.withIsolatedInstances(async () => {
    const state = await stateOf(reader, entry);
    const isReadable = await reader.access.readableFields(entry.schema);
    const candidates = tags.map((tag) => tag.split('.')).filter(([, second]) => second === state);
    const indexes = new Set(
      candidates.flatMap((parts) => parts.slice(2).map((part) => parseInt(part))),
    );
    const current = new Set<string>();

    for (const relationship of entry.schema.relationships.filter(
      (one, index) => indexes.has(index) && isReadable(one),
    )) {
      current.add(membersPart(relationship, await allRelativesOf(reader, entry, relationship)));
    }

    return candidates.some((parts) => parts.slice(2).every((part) => current.has(part)));
  });
}
