import type { FieldName, IncludePath } from '../declare/names';
import type { Links, Meta } from '../documents/types';

/** What a document holds. */
export interface SerializeOptions<T = object> {
  /** Paths of relationships whose resources go into `included`. */
  include?: readonly IncludePath<T>[];
  /** For each type name, the only fields to write. */
  fields?: Readonly<Record<string, readonly FieldName<T>[]>>;
  /** The document's own meta. */
  meta?: Meta;
  /** The document's own links. */
  links?: Links;
  /**
   * What links start with: a URL, a path or `''`. Without it no links are written, and so every
   * to-many carries its linkage.
   */
  baseUrl?: string;
  /** Gives a resource its meta, or more links. */
  resource?: (instance: object) => Annotations | undefined;
  /** Gives a relationship its meta, or more links. */
  relationship?: (instance: object, name: string) => Annotations | undefined;
}

/** The `meta` and `links` of one part of a document. */
export interface Annotations {
  meta?: Meta;
  links?: Links;
}
