/** Any value that JSON can hold. */
export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;

/** A JSON object. */
export interface JsonObject {
  [key: string]: JsonValue;
}

/** Non-standard information about a document or one of its parts. */
export type Meta = Record<string, unknown>;

/** A URI reference, a link object, or `null` for a link that does not exist. */
export type Link =
  | string
  | null
  | {
      href: string;
      rel?: string;
      describedby?: Link;
      title?: string;
      type?: string;
      hreflang?: string | string[];
      meta?: Meta;
    };

/** Links by relation name. */
export type Links = Record<string, Link>;

/** Names one resource. */
export interface ResourceIdentifier {
  type: string;
  id: string;
}

/** What a relationship points at. */
export type Linkage = ResourceIdentifier | ResourceIdentifier[] | null;

/** One member of a resource's `relationships`. */
export interface RelationshipObject {
  data?: Linkage;
  links?: Links;
  meta?: Meta;
}

/** A resource as it stands in a response. */
export interface ResourceObject extends ResourceIdentifier {
  attributes?: JsonObject;
  relationships?: Record<string, RelationshipObject>;
  links?: Links;
  meta?: Meta;
}

/** One problem, as it stands in a document's `errors`. */
export interface ErrorObject {
  id?: string;
  links?: Links;
  status?: string;
  code?: string;
  title?: string;
  detail?: string;
  source?: { pointer?: string; parameter?: string; header?: string };
  meta?: Meta;
}

/** A JSON:API document with primary data. */
export interface Document<Data = ResourceObject | ResourceObject[] | null> {
  data: Data;
  included?: ResourceObject[];
  links?: Links;
  meta?: Meta;
  jsonapi?: { version?: string; ext?: string[]; profile?: string[]; meta?: Meta };
}
