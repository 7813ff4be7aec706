import type { RelationshipSchema, ResourceIdentifier, Schema } from '@resourcery/core';

import type { Join, Layout } from '../contract/layout';
import type { Row } from '../contract/store';
import { groupBy } from '../work/relatives';
import type { Book, Ledger } from './ledger';

/** One entry of a join. */
export interface Pair {
  readonly owner: string;
  readonly member: string;
}

function isOfFamily(schema: Schema): (row: { type: string }) => boolean {
  const types = schema.family.map(({ type }) => type);

  return ({ type }) => types.includes(type);
}

/** The rows and joins that one session sees, and the ways from one row to another. */
export class Dataset {
  constructor(
    readonly ledger: Ledger,
    readonly layout: Layout,
  ) {}

  table(schema: Schema): Book<Row> {
    return this.ledger.book(`table ${schema.root.type}`);
  }

  pairs(join: Join): Book<Pair> {
    return this.ledger.book(`join ${join.name}`);
  }

  rows(schema: Schema): Row[] {
    return this.table(schema).values().filter(isOfFamily(schema));
  }

  rowsWithIds(schema: Schema, ids: readonly string[]): Row[] {
    const table = this.table(schema);

    return ids.flatMap((id) => table.get(id) ?? []).filter(isOfFamily(schema));
  }

  /** Gives a parent's relatives in one branch. It indexes the data once, so it serves one query. */
  follower(relationship: RelationshipSchema, target: Schema): (parentId: string) => readonly Row[] {
    const storage = this.layout.storageOf(relationship, target);
    const keyIn = (
      row: Row | undefined,
      { property }: RelationshipSchema,
    ): ResourceIdentifier | null => (row?.values[property] ?? null) as ResourceIdentifier | null;

    if (storage.kind === 'key') {
      const isTarget = isOfFamily(target);

      return (parentId) => {
        const key = keyIn(this.table(relationship.schema).get(parentId), relationship);

        return key && isTarget(key) ? this.rowsWithIds(target, [key.id]) : [];
      };
    }

    if (storage.kind === 'inverse') {
      const isParent = isOfFamily(relationship.schema.root);

      const byParent = groupBy(this.rows(target), (row) => {
        const key = keyIn(row, storage.key);

        return key && isParent(key) ? key.id : undefined;
      });

      return (parentId) => byParent.get(parentId) ?? [];
    }

    const far = storage.side === 'owner' ? 'member' : 'owner';
    const byParent = groupBy(this.pairs(storage.join).values(), (pair) => pair[storage.side]);

    return (parentId) =>
      this.rowsWithIds(target, byParent.get(parentId)?.map((pair) => pair[far]) ?? []);
  }
}
