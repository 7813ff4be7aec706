import type { RelationshipSchema, ResourceIdentifier } from '@resourcery/core';
import {
  relationshipLinksText,
  stringText,
  type RelationshipPlan,
} from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import { encodeParameters } from '../parse/query-string';
import type { DocumentNode, Shown } from './compound';

/** The JSON text of an identifier. A type name holds nothing that needs escaping. */
export function identifierText(type: string, id: string): string {
  return '{"type":"' + type + '","id":' + stringText(id) + '}';
}

/** The JSON text of the linkage to some entries. */
export function linkageText({ kind }: RelationshipSchema, members: readonly Entry[]): string {
  let text = '';

  for (const { schema, id } of members) text += (text && ',') + identifierText(schema.type, id);

  return kind === 'to-many' ? '[' + text + ']' : text || 'null';
}

function keyText(key: ResourceIdentifier | null): string {
  return key ? identifierText(key.type, key.id) : 'null';
}

/** The linkage of one relationship, or nothing if the document shows none. */
export function dataText(
  { entry, view, shown }: DocumentNode,
  relationship: RelationshipSchema,
): string | undefined {
  const members = shown?.get(relationship)?.members;
  if (members) return linkageText(relationship, members);

  return view.keys.has(relationship) ? keyText(entry.keyOf(relationship)) : undefined;
}

/** A relationship with a limit is a first page, and links to the linkage that follows. */
function pageLinksText(
  { segment }: RelationshipPlan,
  url: string,
  { narrowing, isTruncated }: Shown,
): string {
  if (narrowing?.limit === undefined) return '';
  if (!isTruncated) return ',"prev":null,"next":null';

  const parameters = [
    ...encodeParameters(narrowing.asParameters),
    `page%5Boffset%5D=${narrowing.limit}`,
  ];

  return `,"prev":null,"next":"${url}/relationships/${segment}?${parameters.join('&')}"`;
}

function narrowingText({ narrowing, isTruncated }: Shown): string {
  const isFiltered = narrowing !== undefined && narrowing.filters.size > 0;
  if (!isTruncated && !isFiltered) return '';

  return `,"meta":${JSON.stringify({ truncated: isTruncated || undefined, filtered: isFiltered || undefined })}`;
}

function relationshipsText(node: DocumentNode, url: string | undefined): string {
  let text = '';

  for (const member of node.view.plan.relationships) {
    const data = dataText(node, member.relationship);
    const shown = node.shown?.get(member.relationship);
    if (data === undefined && url === undefined) continue;

    text += (text ? ',' : ',"relationships":{') + member.opening;

    if (url !== undefined)
      text += relationshipLinksText(member, url, shown ? pageLinksText(member, url, shown) : '');
    if (data !== undefined) text += (url === undefined ? '"data":' : ',"data":') + data;

    text += shown ? narrowingText(shown) + '}' : '}';
  }

  return text && text + '}';
}

/** The attributes of a resource, straight from its row where no code of the class has a say. */
export function attributesText({ entry, view }: DocumentNode): string {
  const { row } = entry;

  return view.isPlain && row && !row.instantiate && !entry.built
    ? view.plan.storedText(row.values)
    : view.plan.completeText(entry.instance);
}

/** A resource's own URL, if it has one. */
export function urlOf({ entry, view }: DocumentNode): string | undefined {
  return view.urlStart && view.urlStart + encodeURIComponent(entry.id);
}

/** The JSON text of one resource. `more` is further members, each after a comma. */
export function resourceText(node: DocumentNode, more = ''): string {
  const url = urlOf(node);
  const links = url === undefined ? '' : ',"links":{"self":"' + url + '"}';

  return (
    node.view.plan.opening +
    stringText(node.entry.id) +
    attributesText(node) +
    relationshipsText(node, url) +
    links +
    more +
    '}'
  );
}
