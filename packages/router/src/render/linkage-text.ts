import type { RelationshipSchema } from '@resourcery/core';
import { escapeText } from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import { encodeParameters } from '../parse/query-string';
import type { DocumentNode, ShownLinkage } from './document-node';

/** The JSON text of an identifier. A type name holds nothing that needs escaping. */
export function identifierText(type: string, id: string): string {
  return '{"type":"' + type + '","id":"' + escapeText(id) + '"}';
}

/** The JSON text of the linkage to some entries. */
export function linkageText({ kind }: RelationshipSchema, members: readonly Entry[]): string {
  let text = '';

  for (const { schema, id } of members) text += (text && ',') + identifierText(schema.type, id);

  return kind === 'to-many' ? '[' + text + ']' : text || 'null';
}

/** The JSON text of the linkage that a row's foreign key gives. */
export function foreignKeyText(entry: Entry, relationship: RelationshipSchema): string {
  const target = entry.foreignKeyOf(relationship);

  return target ? identifierText(target.type, target.id) : 'null';
}

/** The linkage of one relationship, or nothing if the document shows none. */
export function dataText(
  { entry, view, shown }: DocumentNode,
  relationship: RelationshipSchema,
): string | undefined {
  const members = shown?.get(relationship)?.members;

  if (members) return linkageText(relationship, members);
  if (relationship.kind === 'to-many' || !view.foreignKeys.has(relationship)) return undefined;

  return foreignKeyText(entry, relationship);
}

/** A relationship with a limit is a first page, and links to the linkage that follows. */
function pageLinksText(
  { name }: RelationshipSchema,
  url: string,
  { narrowing, isTruncated }: ShownLinkage,
): string {
  if (narrowing?.limit === undefined) return '';
  if (!isTruncated) return ',"prev":null,"next":null';

  const parameters = [
    ...encodeParameters(narrowing.asParameters),
    `page%5Boffset%5D=${narrowing.limit}`,
  ];

  return `,"prev":null,"next":"${url}/relationships/${encodeURIComponent(name)}?${parameters.join('&')}"`;
}

function narrowingText({ narrowing, isTruncated }: ShownLinkage): string {
  const isFiltered = narrowing !== undefined && narrowing.filters.size > 0;
  if (!isTruncated && !isFiltered) return '';

  return `,"meta":${JSON.stringify({ truncated: isTruncated || undefined, filtered: isFiltered || undefined })}`;
}

function afterLinksText(node: DocumentNode, relationship: RelationshipSchema): string {
  const data = dataText(node, relationship);
  if (data === undefined) return '}';

  const shown = relationship.kind === 'to-many' ? node.shown?.get(relationship) : undefined;
  if (!shown?.narrowing) return '},"data":' + data;

  return `${pageLinksText(relationship, node.url as string, shown)}},"data":${data}${narrowingText(shown)}`;
}

/** Writes what follows a relationship's `related` link, up to the relationship's closing brace. */
export function afterLinksWriter(relationship: RelationshipSchema): (node: DocumentNode) => string {
  const usualType = relationship.targets[0]?.type;

  // `join` gives a flat string. A template literal gives a rope, which V8 would traverse on every use.
  const usualStart = ['},"data":{"type":"', usualType, '","id":"'].join('');

  if (relationship.kind === 'to-many') {
    return (node) => (node.shown ? afterLinksText(node, relationship) : '}');
  }

  return (node) => {
    const target = node.shown ? null : node.entry.foreignKeyOf(relationship);

    return target && target.type === usualType && node.view.foreignKeys.has(relationship)
      ? usualStart + escapeText(target.id) + '"}'
      : afterLinksText(node, relationship);
  };
}

/** The `relationships` of a resource that has no URL, and so shows only those with linkage. */
export function unlinkedRelationshipsText(node: DocumentNode): string {
  const members = node.view.plan.relationships.flatMap((relationship) => {
    const data = dataText(node, relationship);
    const shown = node.shown?.get(relationship);

    return data === undefined
      ? []
      : `${JSON.stringify(relationship.name)}:{"data":${data}${shown ? narrowingText(shown) : ''}}`;
  });

  return members.length === 0 ? '' : `,"relationships":{${members.join()}}`;
}
