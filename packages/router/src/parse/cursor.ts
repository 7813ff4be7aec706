import { createHash } from 'node:crypto';

import { canonicalId, checkAllText, ValueError } from '@resourcery/core/internal';
import type { Position, SortKey } from '@resourcery/store';

import { refuseParameter } from './query-string';

/** Writes and reads the cursors of one order. They hold no secret, so any router can read them. */
export class Cursors {
  /** Ties a cursor to its order, so that one from another sort is refused rather than misread. */
  private readonly stamp: string;

  constructor(private readonly sort: readonly SortKey[]) {
    const keys = sort.map(({ path, by, descending }) => [
      path.map(({ relationship }) => relationship.name),
      by.name,
      descending,
    ]);

    this.stamp = createHash('sha1').update(JSON.stringify(keys)).digest('base64url').slice(0, 4);
  }

  encode(position: Position): string {
    return Buffer.from(JSON.stringify([this.stamp, ...position])).toString('base64url');
  }

  /** The position in a cursor. An empty or absent one has none. */
  decode(cursor: string | undefined, parameter: string): Position | undefined {
    if (!cursor) return undefined;

    const [stamp, ...position] = this.unpack(cursor);
    const fits =
      position.length === this.sort.length &&
      this.sort.every((key, index) => isValueOf(key, position[index]));

    return stamp === this.stamp && fits
      ? (position as Position)
      : refuseParameter(
          parameter,
          'This is not a cursor of this collection under this sort. Take one from a link.',
        );
  }

  private unpack(cursor: string): unknown[] {
    try {
      const value: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());

      return Array.isArray(value) ? value : [];
    } catch {
      return [];
    }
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
