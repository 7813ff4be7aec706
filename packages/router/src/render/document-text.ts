import type { Links, Meta } from '@resourcery/core';
import { listText } from '@resourcery/core/internal';

import { checkResponseLength, type Limits } from '../model/limits';
import type { DocumentNode } from './document-node';
import { resourceText } from './resource-text';

/** How every document starts. */
export const DOCUMENT_START = '{"jsonapi":{"version":"1.1"}';

/** The JSON text of a list of resources. */
export function resourcesText(
  limits: Limits,
  nodes: readonly DocumentNode[],
  write = (node: DocumentNode, _index: number): string => resourceText(node),
): string {
  let length = 0;

  return listText(nodes, (node, index) => {
    const text = write(node, index);

    checkResponseLength(limits, (length += text.length));

    return text;
  });
}

/** A whole document. `members` is its main content, each member after a comma. */
export function documentBytes(limits: Limits, members: string, meta: Meta, links?: Links): Buffer {
  checkResponseLength(limits, members.length);

  const metaText = JSON.stringify(meta);

  return Buffer.from(
    DOCUMENT_START +
      members +
      (links ? `,"links":${JSON.stringify(links)}` : '') +
      (metaText === '{}' ? '}' : `,"meta":${metaText}}`),
  );
}
