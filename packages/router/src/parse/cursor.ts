import { createHash } from 'node:crypto';

import { canonicalId, checkAllText, ValueError } from '@resourcery/core/internal';
import type { Position, Query, SortKey } from '@resourcery/store';

import { refuseParameter } from './query-string';

/** One type's part of a collection, and its order. */
type Order = Pick<Query, 'schema' | 'sort'>;

/** A decoded cursor: the index of one of the collection's orders, and a position in that order. */
export interface Cursor {
  readonly index: number;
  readonly position: Position;
}

/** Ties a cursor to its order, so that one from another sort is refused rather than misread. */
function fingerprintOf({ schema, sort }: Order): string {
  const keys = sort.map(({ path, by, descending }) => [
    path.map(({ relationship }) => relationship.name),
    by.name,
    descending,
  ]);

  return createHash('sha1')
    .update(JSON.stringify([schema.type, keys]))
    .digest('base64url')
    .slice(0, 6);
}

function unpack(cursor: string): unknown[] {
  const bytes = Buffer.from(cursor, 'base64url');

  // Node's decoder ignores invalid characters, so the cursor is compared with its re-encoding.
  if (bytes.toString('base64url') !== cursor) return [];

  try {
    const value: unknown = JSON.parse(bytes.toString());

    return Array.isArray(value) ? value : [];
  } catch {
    return [];
  }
}

/** Writes and reads the cursors of one collection. They hold no secret, so any router can read them. */
export class Cursors {
  private readonly fingerprints: readonly string[];

  /** A collection of unrelated types has one order for each, and lists them one after another. */
  constructor(private readonly orders: readonly Order[]) {
    this.fingerprints = orders.map(fingerprintOf);

    // Only a controller can have chosen such an order.
    for (const { by } of orders.flatMap(({ sort }) => sort)) {
      if (by.kind === 'attribute' && by.masked && !by.sortable) {
        refuseParameter(
          'sort',
          `A cursor would show "${by.name}", which is masked. Choose another sort, or page by number.`,
        );
      }
    }
  }

  encode({ index, position }: Cursor): string {
    return Buffer.from(JSON.stringify([this.fingerprints[index], ...position])).toString(
      'base64url',
    );
  }

  /** Decodes a cursor. An empty or absent one gives nothing. */
  decode(cursor: string | undefined, parameter: string): Cursor | undefined {
    if (!cursor) return undefined;

    const [stamp, ...position] = unpack(cursor);
    const index = this.fingerprints.findIndex((known) => known === stamp);
    const sort = this.orders[index]?.sort;

    return sort?.length === position.length && sort.every((key, at) => isValueOf(key, position[at]))
      ? { index, position: position as Position }
      : refuseParameter(
          parameter,
          'This is not a cursor of this collection under this sort. Take one from a link.',
        );
  }
}

/** A cursor comes back from a client, so its values are checked like any other input. */
function isValueOf({ path, by }: SortKey, value: unknown): boolean {
  if (value === null) return by.kind !== 'id' || path.length > 0;
  if (typeof value === 'object') return false;
  if (by.kind === 'id') return typeof value === 'string' && canonicalId(by, value) === value;

  const { type } = by;

  // A database may keep finer time than a model does.
  const json =
    type.kind === 'datetime' && typeof value === 'string'
      ? value.replace(/(\.\d{3})\d{1,6}Z$/, '$1Z')
      : value;

  try {
    checkAllText(value as string);

    // A row may hold a value that the enum has since dropped.
    return type.values ? typeof json === typeof type.values[0] : type.check(json) === json;
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}
