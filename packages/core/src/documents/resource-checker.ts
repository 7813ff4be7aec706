import { describeJson, isJsonObject, pointerTo, quote } from './json';
import { hasExtensionMember, isMemberName, ordinaryKeys } from './member-names';

/** Receives one error in a document. */
export type Report = (pointer: string, detail: string) => void;

// A character that neither RFC 3986 nor an IRI allows, or a broken escape. Matching the whole of a
// valid link instead would overflow the engine's stack on a long one.
const NOT_IN_URI = /[^\w\-.~:/?#[\]@!$&'()*+,;=%\u00a0-\uffff]|%(?![0-9a-fA-F]{2})/;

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

/** Checks resource objects, and the parts that recur all over a document: names, meta and links. */
export class ResourceChecker {
  constructor(
    protected readonly report: Report,
    private readonly strictness: Strictness,
  ) {}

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

  object(
    value: unknown,
    pointer: string,
    what: string,
    members?: readonly string[],
  ): value is Record<string, unknown> {
    if (!isJsonObject(value)) {
      this.report(pointer, `${what} must be an object, not ${describeJson(value)}.`);

      return false;
    }

    // A response may have only the specification's members. In a request others are ignored.
    for (const name of members && this.strictness === 'response' ? ordinaryKeys(value) : []) {
      if (!members?.includes(name)) {
        this.report(pointerTo(pointer, name), `${what} cannot have the member ${quote(name)}.`);
      }
    }

    return true;
  }

  array(value: unknown, pointer: string, what: string): value is unknown[] {
    if (Array.isArray(value)) return true;

    this.report(pointer, `${what} must be an array, not ${describeJson(value)}.`);

    return false;
  }

  /** Checks that those of the members that are present are strings. */
  strings(owner: Record<string, unknown>, pointer: string, names: readonly string[]): void {
    for (const name of names) {
      if (owner[name] !== undefined && typeof owner[name] !== 'string') {
        this.report(
          `${pointer}/${name}`,
          `"${name}" must be a string, not ${describeJson(owner[name])}.`,
        );
      }
    }
  }

  names(owner: Record<string, unknown>, pointer: string): void {
    for (const name of ordinaryKeys(owner)) {
      if (!isMemberName(name)) {
        this.report(pointerTo(pointer, name), `${quote(name)} is not a legal member name.`);
      }
    }
  }

  meta(owner: Record<string, unknown>, pointer: string): void {
    const { meta } = owner;

    if (meta !== undefined && this.object(meta, `${pointer}/meta`, '"meta"')) {
      this.names(meta, `${pointer}/meta`);
    }
  }

  links(owner: Record<string, unknown>, pointer: string, names?: readonly string[]): void {
    const { links } = owner;
    if (links === undefined || !this.object(links, `${pointer}/links`, '"links"', names)) return;

    for (const name of ordinaryKeys(links)) {
      const link = links[name];

      // The Cursor Pagination profile gives an error's "type" as a list.
      for (const item of name === 'type' && Array.isArray(link) ? link : [link]) {
        this.link(item, pointerTo(pointer, 'links', name));
      }
    }
  }

  private link(link: unknown, pointer: string): void {
    if (link === null) return;
    if (typeof link === 'string') return this.uri(link, pointer);

    const members = ['href', 'rel', 'describedby', 'title', 'type', 'hreflang', 'meta'];
    if (!this.object(link, pointer, 'A link that is not a string', members)) return;

    if (link.href === undefined) this.report(pointer, 'A link object must have "href".');
    if (typeof link.href === 'string') this.uri(link.href, `${pointer}/href`);
    if (link.describedby !== undefined) this.link(link.describedby, `${pointer}/describedby`);

    if (![link.hreflang ?? []].flat().every((tag) => typeof tag === 'string')) {
      this.report(`${pointer}/hreflang`, '"hreflang" must be a string or an array of strings.');
    }

    this.strings(link, pointer, ['href', 'rel', 'title', 'type']);
    this.meta(link, pointer);
  }

  private uri(text: string, pointer: string): void {
    if (NOT_IN_URI.test(text)) this.report(pointer, 'A link must be a URI reference.');
  }
}
