import type { RelationshipSchema, ResourceIdentifier, Schema } from '@resourcery/core';
import { getOrCreate } from '@resourcery/core/internal';

import type { Join, Layout } from '../contract/layout';
import type { Row } from '../contract/store';
import { groupBy } from '../work/relatives';
import { StagedMap, type CommittedData } from './staged-map';

/** One entry of a join. */
export interface Pair {
  readonly owner: string;
  readonly member: string;
}

function isOfTypeOrSubtype(schema: Schema): (row: { type: string }) => boolean {
  const types = schema.family.map(({ type }) => type);

  return ({ type }) => types.includes(type);
}

/** A session's view of all tables and indexes. Its changes are private until `commit`. */
export class Dataset {
  private readonly maps = new Map<string, StagedMap<unknown>>();

  constructor(
    private readonly committed: CommittedData,
    readonly layout: Layout,
  ) {}

  map<Value>(name: string): StagedMap<Value> {
    return getOrCreate(
      this.maps,
      name,
      () => new StagedMap(getOrCreate(this.committed, name, () => new Map())),
    ) as StagedMap<Value>;
  }

  commit(): void {
    for (const map of this.maps.values()) map.commit();
  }

  table(schema: Schema): StagedMap<Row> {
    return this.map(`table ${schema.root.type}`);
  }

  pairs(join: Join): StagedMap<Pair> {
    return this.map(`join ${join.name}`);
  }

  rows(schema: Schema): Row[] {
    return this.table(schema).values().filter(isOfTypeOrSubtype(schema));
  }

  rowsWithIds(schema: Schema, ids: readonly string[]): Row[] {
    const table = this.table(schema);

    return ids.flatMap((id) => table.get(id) ?? []).filter(isOfTypeOrSubtype(schema));
  }

  /** Indexes the data as it is now, for one query. The result maps a parent's id to relatives. */
  relativesLookup(
    relationship: RelationshipSchema,
    target: Schema,
  ): (parentId: string) => readonly Row[] {
    const storage = this.layout.storageOf(relationship, target);
    const foreignKeyIn = (
      row: Row | undefined,
      { property }: RelationshipSchema,
    ): ResourceIdentifier | null => (row?.values[property] ?? null) as ResourceIdentifier | null;

    if (storage.kind === 'key') {
      const isTarget = isOfTypeOrSubtype(target);

      return (parentId) => {
        const foreignKey = foreignKeyIn(
          this.table(relationship.schema).get(parentId),
          relationship,
        );

        return foreignKey && isTarget(foreignKey) ? this.rowsWithIds(target, [foreignKey.id]) : [];
      };
    }

    if (storage.kind === 'inverse') {
      const isParent = isOfTypeOrSubtype(relationship.schema.root);

      const byParent = groupBy(this.rows(target), (row) => {
        const foreignKey = foreignKeyIn(row, storage.key);

        return foreignKey && isParent(foreignKey) ? foreignKey.id : undefined;
      });

      return (parentId) => byParent.get(parentId) ?? [];
    }

    const otherSide = storage.side === 'owner' ? 'member' : 'owner';
    const byParent = groupBy(this.pairs(storage.join).values(), (pair) => pair[storage.side]);

    return (parentId) =>
      this.rowsWithIds(target, byParent.get(parentId)?.map((pair) => pair[otherSide]) ?? []);
  }
}
