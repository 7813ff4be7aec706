import { isJsonObject, pointerTo, quote } from './json';
import { isMemberName } from './member-names';
import { hasExtensionMember, ordinaryKeys, ShapeChecker, type Report } from './shape-checker';

/** The links of a collection's pages. */
export const PAGE_LINKS = ['first', 'last', 'prev', 'next'];

/**
 * How strictly a resource is read. `input` is a request as a server takes it: an integer may stand
 * for an id, and field names are left to the schema, which knows what is tolerated.
 */
export type Strictness = 'response' | 'request' | 'input';

/** Whether a relationship without linkage has the meta or links that it then needs. */
function describesRelationship(relationship: Record<string, unknown>): boolean {
  const { links, meta } = relationship;

  // Links that are no object have an error of their own.
  if (meta !== undefined || hasExtensionMember(relationship)) return true;
  if (!isJsonObject(links)) return links !== undefined;

  return links.self !== undefined || links.related !== undefined || hasExtensionMember(links);
}

/** Checks resource objects, relationships and linkage. */
export class ResourceChecker extends ShapeChecker {
  constructor(
    report: Report,
    private readonly strictness: Strictness,
  ) {
    super(report, strictness === 'response');
  }

  resource(value: unknown, pointer: string, needsId: boolean): void {
    const members = ['type', 'id', 'lid', 'attributes', 'relationships', 'links', 'meta'];
    if (!this.object(value, pointer, 'A resource', members)) return;

    // Only a server that reads a batch of operations can know a resource by its "lid".
    this.identity(value, pointer, needsId, this.strictness === 'input');

    const attributes = this.fields(value, pointer, 'attributes');
    const relationships = this.fields(value, pointer, 'relationships');

    for (const name of ordinaryKeys(relationships)) {
      const at = pointerTo(pointer, 'relationships', name);

      if (Object.hasOwn(attributes, name) && this.strictness !== 'input') {
        this.report(at, `${quote(name)} cannot be both an attribute and a relationship.`);
      }

      this.relationship(relationships[name], at);
    }

    this.links(value, pointer);
    this.meta(value, pointer);
  }

  linkage(value: unknown, pointer: string): void {
    if (Array.isArray(value)) {
      value.forEach((item, index) => this.identifier(item, `${pointer}/${index}`));
    } else if (value !== null) {
      this.identifier(value, pointer);
    }
  }

  identifier(value: unknown, pointer: string): void {
    if (!this.object(value, pointer, 'A resource identifier', ['type', 'id', 'lid', 'meta'])) {
      return;
    }

    this.identity(value, pointer, true, this.strictness !== 'response');
    this.meta(value, pointer);
  }

  private identity(
    value: Record<string, unknown>,
    pointer: string,
    needsId: boolean,
    takesLid: boolean,
  ): void {
    const { type, id, lid } = value;
    const isIntegerId = this.strictness === 'input' && Number.isSafeInteger(id);
    const isLocal = takesLid && lid !== undefined;

    if (type === undefined) this.report(pointer, 'The member "type" is missing.');
    if (needsId && id === undefined && !isLocal) {
      this.report(pointer, 'The member "id" is missing.');
    }

    if (typeof type === 'string' && !isMemberName(type)) {
      this.report(`${pointer}/type`, `${quote(type)} is not a legal type name.`);
    }

    this.strings(value, pointer, isIntegerId ? ['type', 'lid'] : ['type', 'id', 'lid']);
  }

  private fields(
    resource: Record<string, unknown>,
    pointer: string,
    member: 'attributes' | 'relationships',
  ): Record<string, unknown> {
    const fields = resource[member];
    const at = `${pointer}/${member}`;

    if (fields === undefined || !this.object(fields, at, `"${member}"`)) return {};
    if (this.strictness === 'input') return fields;

    this.names(fields, at);

    for (const name of ['type', 'id']) {
      if (Object.hasOwn(fields, name)) {
        this.report(`${at}/${name}`, `No field can be named "${name}".`);
      }
    }

    return fields;
  }

  private relationship(value: unknown, pointer: string): void {
    const members = ['data', 'links', 'meta'];
    if (!this.object(value, pointer, 'A relationship', members)) return;

    if (value.data !== undefined) {
      this.linkage(value.data, `${pointer}/data`);
    } else if (this.strictness !== 'response') {
      this.report(pointer, 'A relationship in a request must have "data".');
    } else if (!describesRelationship(value)) {
      this.report(pointer, 'A relationship must have "data", "meta", or a self or related link.');
    }

    this.links(value, pointer, ['self', 'related', ...PAGE_LINKS]);
    this.meta(value, pointer);
  }
}
