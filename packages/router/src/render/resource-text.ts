import type { AttributeSchema } from '@resourcery/core';
import {
  attributePlaceholder,
  compileTemplate,
  resourceTemplate,
  verbatim,
  type CompiledTemplate,
  type Placeholder,
} from '@resourcery/core/internal';

import type { DocumentNode, View } from './document-node';
import { afterLinksWriter, unlinkedRelationshipsText } from './linkage-text';

function jsonText(json: unknown): string {
  if (typeof json === 'number' && Number.isFinite(json)) return '' + json;

  return json === null || json === undefined ? 'null' : JSON.stringify(json);
}

function rowPlaceholder({ property }: AttributeSchema): Placeholder<DocumentNode> {
  return { from: ['entry', 'row', 'values', property], text: jsonText, quotesStrings: true };
}

function instancePlaceholder(attribute: AttributeSchema): Placeholder<DocumentNode> {
  return attributePlaceholder(attribute, ['entry', 'instance'], ({ entry }) => entry.instance);
}

function compile(
  { plan, path }: View,
  attribute: typeof rowPlaceholder,
): CompiledTemplate<DocumentNode> {
  const hasLinks = path !== undefined;

  const template = resourceTemplate<DocumentNode>(
    hasLinks ? plan : { ...plan, relationships: [] },
    {
      id: { from: ['entry', 'id'], text: verbatim, quotesStrings: true },
      url: hasLinks ? { from: ['url'], text: verbatim } : undefined,
      attribute,
      relationship: (relationship) => [
        { from: afterLinksWriter(relationship), text: verbatim },
        '}',
      ],
    },
  );

  return compileTemplate(
    hasLinks ? template : [...template, { from: unlinkedRelationshipsText, text: verbatim }],
  );
}

/** Whether the resource can be written from its row, without building an instance. */
export function readsFromRow({ entry, view }: DocumentNode): boolean {
  return (
    view.isPlain && entry.row !== undefined && !entry.row.instantiate && !entry.existingInstance
  );
}

/** The JSON text of one resource. `more` is further members, each after a comma. */
export function resourceText(node: DocumentNode, more = ''): string {
  const { view } = node;
  const { writers } = view;

  const fill = readsFromRow(node)
    ? (writers.fromRow ??= compile(view, rowPlaceholder))
    : (writers.fromInstance ??= compile(view, instancePlaceholder));

  return (fill(node) as string) + (more + '}');
}
