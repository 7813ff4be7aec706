import { parseIdentifier } from '../instances/relatives';
import type { Catalog } from '../schema/catalog';
import { requireIdText } from '../schema/ids';
import { openCatalog } from '../schema/schema';
import type { Document, ResourceIdentifier, ResourceObject } from './types';

let catalog: Catalog | undefined;

/** The identifier of a decorated instance, a resource object, `{ type, id }` or `[type, id]`. */
export function toIdentifier(value: object): ResourceIdentifier {
  const schema = (catalog ??= openCatalog({})).ofInstance(value);
  if (schema) return { type: schema.type, id: requireIdText(schema.id, value) };

  const identifier = parseIdentifier(value);

  if (!identifier) {
    throw new TypeError('Expected an instance of a decorated class, { type, id } or [type, id].');
  }

  return identifier;
}

/** Every resource that a document holds or points at, once each, in order of appearance. */
export function collectIdentifiers(document: Partial<Document<unknown>>): ResourceIdentifier[] {
  const found = new Map<string, ResourceIdentifier>();

  const add = (value: unknown): void => {
    const identifier = parseIdentifier(value);

    if (identifier) found.set(JSON.stringify(identifier), identifier);
  };

  for (const resource of [document.data, document.included].flat() as (ResourceObject | null)[]) {
    add(resource);

    for (const relationship of Object.values(resource?.relationships ?? {})) {
      [relationship.data].flat().forEach(add);
    }
  }

  return [...found.values()];
}
