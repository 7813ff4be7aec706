import type { Links, Meta } from '@resourcery/core';
import { listText } from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import type { Exchange } from '../operate/exchange';
import type { IncludeTree } from '../parse/include';
import { checkResponseLength } from '../setup/limits';
import { Compound, type DocumentNode } from './compound';
import { resourceText } from './resource-text';

/** How every document starts. */
export const DOCUMENT_START = '{"jsonapi":{"version":"1.1"}';

/** A document's resources, ready to be written. */
export interface Gathered {
  readonly primary: readonly DocumentNode[];
  /** The `included` member after a comma, or nothing if the request included nothing. */
  readonly includedText: string;
}

/** The JSON text of a list of resources. */
export function resourcesText(
  { application }: Exchange,
  nodes: readonly DocumentNode[],
  write = (node: DocumentNode, _index: number): string => resourceText(node),
): string {
  let length = 0;

  return listText(nodes, (node, index) => {
    const text = write(node, index);

    checkResponseLength(application.limits, (length += text.length));

    return text;
  });
}

/** Loads all that a document with this primary data needs. */
export async function gather(
  exchange: Exchange,
  entries: readonly Entry[],
  include: IncludeTree | undefined,
): Promise<Gathered> {
  const compound = new Compound(exchange);
  const primary = await compound.add(entries);

  if (include) await compound.include(primary, include);
  await compound.complete();

  return {
    primary,
    includedText: include ? `,"included":${resourcesText(exchange, compound.included)}` : '',
  };
}

/** The `included` member for a relationship URL, whose primary data is linkage to the entries. */
export async function includedBehindLinkage(
  exchange: Exchange,
  entries: readonly Entry[],
  include: IncludeTree | undefined,
): Promise<string> {
  if (!include) return '';

  const compound = new Compound(exchange);

  for (const { below } of include.values()) {
    await compound.include(await compound.add(entries, compound.included), below);
  }
  await compound.complete();

  return `,"included":${resourcesText(exchange, compound.included)}`;
}

function metaOf(exchange: Exchange, own: Meta | undefined): Meta {
  const { meta: option } = exchange.application.options;
  const meta = { ...own, ...exchange.meta };

  return typeof option === 'function'
    ? { ...meta, ...option(meta, exchange.context) }
    : { ...option, ...meta };
}

/** A whole document. `members` is its main content, each member after a comma. */
export function documentBytes(
  exchange: Exchange,
  members: string,
  links?: Links,
  ownMeta?: Meta,
): Buffer {
  checkResponseLength(exchange.application.limits, members.length);

  const meta = JSON.stringify(metaOf(exchange, ownMeta));

  return Buffer.from(
    DOCUMENT_START +
      members +
      (links ? `,"links":${JSON.stringify(links)}` : '') +
      (meta === '{}' ? '}' : `,"meta":${meta}}`),
  );
}
