import type { Schema } from '@resourcery/core';
import type { Layout } from '@resourcery/store';

import type { Mapping } from './mapping';
import { spansTables } from './names';

function* checkColumns(schema: Schema, mapping: Mapping, layout: Layout): Iterable<string> {
  const { columns = {}, indexes = [] } = mapping;
  const indexed = indexes.flat().map((key) => key.replace(/^-/, ''));

  for (const property of new Set([...Object.keys(columns), ...indexed])) {
    const member = schema.member(property);
    const label = `${schema.model.name}.${property}`;
    const isRelationship = member?.kind === 'to-one' || member?.kind === 'to-many';

    if (!member || (member.kind !== 'id' && member.computed)) {
      yield `${label} is mapped, but is not a stored id, attribute or relationship. Remove it from the mapping.`;
    } else if (isRelationship && !layout.holdsKey(member)) {
      yield `${label} has no column of its own. Map the to-one that holds the foreign key, or name a join table in "joins".`;
    } else if (
      typeof columns[property] === 'object' &&
      !(isRelationship && spansTables(member.targets))
    ) {
      yield `${label} needs only one column. Map it to a name.`;
    }
  }
}

function* checkJoins(schema: Schema, { joins = {} }: Mapping, layout: Layout): Iterable<string> {
  for (const property of Object.keys(joins)) {
    const member = schema.member(property);
    const label = `${schema.model.name}.${property}`;

    const isJoined =
      member?.kind === 'to-many' &&
      !member.computed &&
      member.targets.every((target) => layout.storageOf(member, target).kind === 'join');

    if (!isJoined) {
      yield `${label} is not kept in a join table. Remove it from "joins".`;
    } else if (spansTables(member.targets)) {
      yield `${label} has a join table for each target. Map each from the target's side.`;
    }
  }
}

/** The mistakes in a list of mappings. */
export function* checkMappings(mappings: readonly Mapping[], layout: Layout): Iterable<string> {
  const seen = new Set<Schema>();

  for (const mapping of mappings) {
    const { name } = mapping.resource;
    const schema = layout.schemas.find(({ model }) => model === mapping.resource);

    if (!schema) {
      yield `${name} is mapped, but is not among the resources. Add it there, or remove its mapping.`;
      continue;
    }

    if (seen.has(schema)) yield `${name} is mapped twice. Merge the two mappings.`;
    seen.add(schema);

    if (schema.root !== schema && (mapping.table ?? mapping.typeColumn)) {
      yield `${name} shares the table of ${schema.root.model.name}. Set "table" and "typeColumn" there.`;
    }

    yield* checkColumns(schema, mapping, layout);
    yield* checkJoins(schema, mapping, layout);
  }
}
