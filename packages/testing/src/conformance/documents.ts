import type { ResourceIdentifier } from '@resourcery/core';

type Id = string | number;

/** The members of a resource object, apart from its type. */
export interface Fields {
  readonly id?: string;
  readonly attributes?: Readonly<Record<string, unknown>>;
  readonly relationships?: Readonly<Record<string, unknown>>;
}

/** Linkage to one resource, or to none. */
export function one(type: string, id: Id | null): { data: ResourceIdentifier | null } {
  return { data: id === null ? null : { type, id: String(id) } };
}

/** Linkage to resources of one type. */
export function many(type: string, ...ids: Id[]): { data: ResourceIdentifier[] } {
  return { data: ids.map((id) => ({ type, id: String(id) })) };
}

/** An atomic operation that creates a resource. */
export function addition(type: string, fields: Fields = {}): object {
  return { op: 'add', data: { type, ...fields } };
}

/** Writes an identifier as `type/id`. */
export function label({ type, id }: { type: string; id?: string }): string {
  return `${type}/${id}`;
}
