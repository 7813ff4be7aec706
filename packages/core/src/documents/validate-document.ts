import { isJsonObject } from './json';
import { hasExtensionMember, ordinaryKeys } from './member-names';
import { PAGE_LINKS, ResourceChecker, type Report } from './resource-checker';
import type { ErrorObject } from './types';

/** What a document is for: a response, or the body of one of the three kinds of write. */
export type DocumentKind = 'response' | 'create' | 'update' | 'relationship';

const KINDS: readonly string[] = ['response', 'create', 'update', 'relationship'];
const TOP_LEVEL = ['data', 'errors', 'meta', 'jsonapi', 'links', 'included'];
const ERROR_MEMBERS = ['id', 'links', 'status', 'code', 'title', 'detail', 'source', 'meta'];
const JSON_POINTER = /^(?:\/(?:[^~/]|~[01])*)*$/;

/** Lists the reasons why a value is not a JSON:API 1.1 document. Empty if it is one. */
export function validateDocument(value: unknown, kind: DocumentKind): ErrorObject[] {
  if (!KINDS.includes(kind)) throw new TypeError(`kind must be one of: ${KINDS.join(', ')}.`);

  const errors: ErrorObject[] = [];

  const report: Report = (pointer, detail) => {
    errors.push({ status: '400', code: 'invalid-document', detail, source: { pointer } });
  };

  new DocumentChecker(report, kind === 'response' ? 'response' : 'request').document(value, kind);

  return errors;
}

class DocumentChecker extends ResourceChecker {
  document(value: unknown, kind: DocumentKind): void {
    if (!this.object(value, '', 'A document', TOP_LEVEL)) return;

    if (kind === 'response') this.response(value);
    else if (value.data === undefined) this.report('', 'The member "data" is missing.');
    else if (kind === 'relationship') this.linkage(value.data, '/data');
    else this.resource(value.data, '/data', kind === 'update');

    if (value.data !== undefined && value.errors !== undefined) {
      this.report('', 'A document cannot have both "data" and "errors".');
    }

    this.implementation(value.jsonapi);
    this.links(value, '', ['self', 'related', 'describedby', ...PAGE_LINKS]);
    this.meta(value, '');
  }

  private response(document: Record<string, unknown>): void {
    const { data, errors, meta, included } = document;
    const hasExtension = hasExtensionMember(document);

    if (data === undefined && errors === undefined && meta === undefined && !hasExtension) {
      this.report('', 'A document must have "data", "errors" or "meta".');
    }

    if (included !== undefined && data === undefined) {
      this.report('/included', 'A document without "data" cannot have "included".');
    }

    const seen = new Set<string>();

    if (Array.isArray(data)) this.collection(data, '/data', seen);
    else if (data !== undefined && data !== null) this.member(data, '/data', seen);

    if (included !== undefined && this.array(included, '/included', '"included"')) {
      // At a relationship URL the primary data is only linkage, so `included` may repeat those
      // resources.
      for (const item of [data].flat()) if (isLinkage(item)) seen.delete(identityOf(item));

      this.collection(included, '/included', seen);
    }

    if (errors !== undefined && this.array(errors, '/errors', '"errors"')) {
      errors.forEach((error, index) => this.error(error, `/errors/${index}`));
    }
  }

  private collection(resources: readonly unknown[], pointer: string, seen: Set<string>): void {
    resources.forEach((resource, index) => this.member(resource, `${pointer}/${index}`, seen));
  }

  private member(resource: unknown, pointer: string, seen: Set<string>): void {
    this.resource(resource, pointer, true);

    if (!isJsonObject(resource) || typeof resource.id !== 'string') return;

    const identity = identityOf(resource);
    if (seen.has(identity)) this.report(pointer, 'The document holds this resource twice.');

    seen.add(identity);
  }

  private error(error: unknown, pointer: string): void {
    if (!this.object(error, pointer, 'An error', ERROR_MEMBERS)) return;

    if (Object.keys(error).length === 0) this.report(pointer, 'An error must have a member.');

    this.strings(error, pointer, ['id', 'status', 'code', 'title', 'detail']);
    this.links(error, pointer, ['about', 'type']);
    this.meta(error, pointer);

    const { source } = error;
    const at = `${pointer}/source`;
    if (source === undefined || !this.object(source, at, '"source"')) return;

    this.strings(source, at, ['pointer', 'parameter', 'header']);

    if (typeof source.pointer === 'string' && !JSON_POINTER.test(source.pointer)) {
      this.report(`${at}/pointer`, '"pointer" must be a JSON Pointer.');
    }
  }

  private implementation(value: unknown): void {
    const members = ['version', 'ext', 'profile', 'meta'];
    if (value === undefined || !this.object(value, '/jsonapi', '"jsonapi"', members)) return;

    this.strings(value, '/jsonapi', ['version']);
    this.meta(value, '/jsonapi');

    for (const name of ['ext', 'profile']) {
      const uris = value[name];
      const at = `/jsonapi/${name}`;

      if (uris !== undefined && this.array(uris, at, `"${name}"`)) {
        if (uris.some((uri) => typeof uri !== 'string')) {
          this.report(at, `"${name}" must list URIs.`);
        }
      }
    }
  }
}

function isLinkage(value: unknown): value is Record<string, unknown> {
  return (
    isJsonObject(value) && ordinaryKeys(value).every((key) => ['type', 'id', 'meta'].includes(key))
  );
}

function identityOf({ type, id }: Record<string, unknown>): string {
  return JSON.stringify([type, id]);
}
