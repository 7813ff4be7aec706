import { describeJson, isJsonObject, pointerTo, quote } from './json';
import { isAtMember, isMemberName } from './member-names';

/** Receives one error in a document. */
export type Report = (pointer: string, detail: string) => void;

const EXTENSION_MEMBER = /^[a-zA-Z0-9]+:./;

// A character that neither RFC 3986 nor an IRI allows, or a broken escape. Matching the whole of a
// valid link instead would overflow the engine's stack on a long one.
const NOT_IN_URI = /[^\w\-.~:/?#[\]@!$&'()*+,;=%\u00a0-\uffff]|%(?![0-9a-fA-F]{2})/;

/** Checks the parts that recur all over a document: objects, names, meta and links. */
export class ShapeChecker {
  constructor(
    protected readonly report: Report,
    /** A response may have only the specification's members. In a request others are ignored. */
    private readonly rejectsUnknownMembers: boolean,
  ) {}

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

    for (const name of members && this.rejectsUnknownMembers ? ordinaryKeys(value) : []) {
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

/** An object's keys, without @-members and the members of extensions. */
export function ordinaryKeys(owner: object): string[] {
  return Object.keys(owner).filter((key) => !isAtMember(key) && !EXTENSION_MEMBER.test(key));
}

/** Whether an object has a member that an extension defines. */
export function hasExtensionMember(owner: object): boolean {
  return Object.keys(owner).some((key) => EXTENSION_MEMBER.test(key));
}
