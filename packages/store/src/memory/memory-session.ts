import type { AttributeSchema, IdSchema, Schema } from '@resourcery/core';

import type { RelatedRow, Row, Session, Write } from '../contract/store';
import type { StoreError } from '../contract/store-error';
import type { Filter } from '../query/filter';
import type { Query, RelatedQuery } from '../query/query';
import { gone, memberError, outOfIds } from '../contract/failures';
import type { Dataset } from './dataset';
import { Evaluator } from './evaluator';
import type { MemoryStoreOptions } from './options';
import { comparable } from './ordering';

type Pairs = Parameters<Session['link']>;

/** The row's keys in the unique index, each with its attribute. Equal values have equal keys. */
function uniqueKeysOf(schema: Schema, row: Row | undefined): Map<string, AttributeSchema> {
  const uniqueKeys = new Map<string, AttributeSchema>();

  for (const attribute of schema.attributes) {
    const value = attribute.unique ? (row?.values[attribute.property] ?? null) : null;
    if (value === null) continue;

    const text =
      typeof value === 'object' ? JSON.stringify(value) : String(comparable(attribute.type, value));

    uniqueKeys.set(`${schema.root.type}.${attribute.property}=${text}`, attribute);
  }

  return uniqueKeys;
}

/** A session of the memory store. Only one writer runs at a time, so no row locks are needed. */
export class MemorySession implements Session {
  statements = 0;

  private readonly evaluator: Evaluator;
  /**
   * As in a database, a transaction that has violated a unique constraint can only be rolled back.
   */
  private violation: StoreError | undefined;

  constructor(
    private readonly data: Dataset,
    options: MemoryStoreOptions,
    private release: (() => void) | undefined,
  ) {
    this.evaluator = new Evaluator(data, options);
  }

  find(query: Query): Promise<Row[]> {
    const { schema, filter, offset = 0, limit = Infinity } = query;

    return this.run(() =>
      this.evaluator
        .selector(query)(this.candidates(schema, filter))
        .slice(offset, offset + limit),
    );
  }

  count(schema: Schema, filter: Filter): Promise<number> {
    return this.run(
      () => this.candidates(schema, filter).filter(this.evaluator.test(schema, filter)).length,
    );
  }

  get(schema: Schema, ids: readonly string[]): Promise<Row[]> {
    return this.run(() => this.data.rowsWithIds(schema, ids));
  }

  findRelated(query: RelatedQuery): Promise<RelatedRow[]> {
    return this.run(() => {
      const relativesOf = this.data.relativesLookup(query.relationship, query.schema);
      const select = this.evaluator.selector(query);

      return query.parentIds
        .flatMap((parentId) =>
          select(relativesOf(parentId))
            .slice(0, query.limitEach)
            .map((row) => ({ parentId, row })),
        )
        .slice(0, query.limit);
    });
  }

  insert(chosenId: string | undefined, { schema, values }: Write): Promise<Row> {
    return this.run(() => {
      const id = this.assignId(schema, chosenId);

      if (this.data.table(schema).get(id)) {
        this.refuseDuplicate(schema.id);
      }

      const stored = schema.fields.filter((field) =>
        field.kind === 'attribute' ? !field.computed : this.data.layout.holdsKey(field),
      );

      for (const field of stored) {
        if (field.kind === 'attribute' && !field.nullable && values[field.property] === undefined) {
          throw memberError('required', field);
        }
      }

      const complete = Object.fromEntries(
        stored.map(({ property }) => [property, values[property] ?? null]),
      );

      const row = { type: schema.type, id, values: complete };

      this.updateUniqueIndex(schema, undefined, row);
      this.data.table(schema).set(id, row);

      return row;
    });
  }

  update(id: string, { schema, values }: Write): Promise<Row> {
    return this.run(() => {
      const old = this.existing(schema, id);
      const row = { ...old, values: { ...old.values, ...values } };

      this.updateUniqueIndex(schema, old, row);
      this.data.table(schema).set(id, row);

      return row;
    });
  }

  delete(schema: Schema, id: string): Promise<void> {
    return this.run(() => {
      this.updateUniqueIndex(schema, this.existing(schema, id), undefined);
      this.data.table(schema).delete(id);

      for (const join of this.data.layout.joins) {
        const sides = (['owner', 'member'] as const).filter((side) => join[side] === schema.root);
        const pairs = this.data.pairs(join);

        for (const pair of sides.length > 0 ? pairs.values() : []) {
          if (sides.some((side) => pair[side] === id)) pairs.delete(JSON.stringify(pair));
        }
      }
    });
  }

  link(...pairs: Pairs): Promise<void> {
    return this.run(() => this.changePairs('set', pairs));
  }

  unlink(...pairs: Pairs): Promise<void> {
    return this.run(() => this.changePairs('delete', pairs));
  }

  async commit(): Promise<void> {
    if (this.release && !this.violation) this.data.commit();

    await this.rollback();

    if (this.violation) throw this.violation;
  }

  rollback(): Promise<void> {
    this.release?.();
    this.release = undefined;

    return Promise.resolve();
  }

  private run<Result>(statement: () => Result): Promise<Result> {
    if (this.violation) return Promise.reject(this.violation);

    this.statements++;

    return new Promise((resolve) => resolve(statement()));
  }

  private refuseDuplicate(member: IdSchema | AttributeSchema): never {
    throw (this.violation = memberError('duplicate', member));
  }

  /** The rows that a filter could match: those that it names by id, or else all. */
  private candidates(schema: Schema, filter: Filter): Row[] {
    const [first] = filter.kind === 'and' ? filter.filters : [filter];
    const isById =
      first?.kind === 'compare' && first.comparison === 'eq' && first.column.kind === 'id';

    return isById ? this.data.rowsWithIds(schema, [String(first.value)]) : this.data.rows(schema);
  }

  /** Generates the next id, or advances the counter past one that the client chose. */
  private assignId(schema: Schema, chosenId: string | undefined): string {
    if (schema.id.generate !== 'increment') return chosenId as string;

    const counters = this.data.map<bigint>('counters');
    const last = counters.get(schema.root.type) ?? 0n;
    const id = chosenId === undefined ? last + 1n : BigInt(chosenId);

    if (id > (schema.id.type.kind === 'integer' ? Number.MAX_SAFE_INTEGER : 2n ** 63n - 1n)) {
      throw outOfIds(schema);
    }

    if (id > last) counters.set(schema.root.type, id);

    return String(id);
  }

  private existing(schema: Schema, id: string): Row {
    return this.data.table(schema).get(id) ?? gone();
  }

  /** Replaces a row's entries in the unique index. On a duplicate it throws and changes nothing. */
  private updateUniqueIndex(schema: Schema, old: Row | undefined, row: Row | undefined): void {
    const owners = this.data.map<string>('unique values');
    const uniqueKeys = uniqueKeysOf(schema, row);

    for (const [uniqueKey, member] of uniqueKeys) {
      if ((owners.get(uniqueKey) ?? row?.id) !== row?.id) this.refuseDuplicate(member);
    }

    for (const uniqueKey of uniqueKeysOf(schema, old).keys()) owners.delete(uniqueKey);
    for (const uniqueKey of uniqueKeys.keys()) owners.set(uniqueKey, (row as Row).id);
  }

  private changePairs(
    change: 'set' | 'delete',
    [relationship, id, target, targetIds]: Pairs,
  ): void {
    const storage = this.data.layout.storageOf(relationship, target);
    if (storage.kind !== 'join') {
      throw new TypeError(`"${relationship.name}" is not kept in a join.`);
    }

    for (const targetId of targetIds) {
      const pair =
        storage.side === 'owner'
          ? { owner: id, member: targetId }
          : { owner: targetId, member: id };

      this.data.pairs(storage.join)[change](JSON.stringify(pair), pair);
    }
  }
}
