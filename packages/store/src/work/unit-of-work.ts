import type { Registry, RelationshipSchema, Schema } from '@resourcery/core';
import { canonicalId, idTextOf, idValueOf, placeOf } from '@resourcery/core/internal';

import type { Layout } from '../contract/layout';
import type { Connection, RelatedRow, Row, Session, SessionOptions } from '../contract/store';
import { StoreError } from '../contract/store-error';
import { unsupportedFilterReason } from '../contract/supports';
import { ALL, and, NONE, oneOf, type Filter } from '../query/filter';
import { totalOrder, type Query, type RelatedQuery, type SortKey } from '../query/query';
import { QueryError } from '../query/query-context';
import { ChangeSet, type ChangeGuard } from './change-set';
import { Deletion } from './deletion';
import { Entry } from './entry';
import { IdentityMap } from './identity-map';
import { stageInstances } from './stage-instances';
import { ChangeWriter } from './write-changes';

/** A session without the methods that take a filter, which only `UnitOfWork` may call. */
export type FilterlessSession = Omit<Session, 'find' | 'count' | 'findRelated'>;

/** A new id, or `undefined` if the store generates it. */
export function generateId({ id }: Schema): string | undefined {
  if (id.generate === 'increment') return undefined;

  return id.generate === 'uuid' ? crypto.randomUUID() : String(id.generate());
}

/** One request's view of a store: instances of the user's classes, and the changes made to them. */
export class UnitOfWork {
  readonly entries: IdentityMap;

  private current: Session | Promise<Session> | undefined;
  private readonly opened: Session[] = [];
  private changes: ChangeSet | undefined;
  private guard: ChangeGuard | undefined;
  private hasEnded = false;

  constructor(
    readonly registry: Registry,
    private readonly connection: Connection,
    private options: SessionOptions,
    /** The maximum number of relatives to load at once where no query sets a limit. */
    private readonly maxRelatives = Infinity,
  ) {
    this.entries = new IdentityMap(registry);
  }

  get layout(): Layout {
    return this.connection.layout;
  }

  get statements(): number {
    return this.opened.reduce((sum, session) => sum + session.statements, 0);
  }

  get session(): FilterlessSession | Promise<FilterlessSession> {
    return this.currentSession();
  }

  /** Every filter passes through here, so the store never gets one that it does not support. */
  private sessionFor(filter: Filter, sort: readonly SortKey[] = []): Session | Promise<Session> {
    let reason = unsupportedFilterReason(this.connection, filter);

    for (const { path } of sort) {
      for (const step of path) reason ??= unsupportedFilterReason(this.connection, step.filter);
    }

    if (reason) throw new StoreError('query', reason);

    return this.currentSession();
  }

  /** The store's session, begun on first use. */
  private currentSession(): Session | Promise<Session> {
    if (this.hasEnded) {
      throw new Error(
        'The transaction has ended. It cannot be used in afterCommit, or once the response is sent.',
      );
    }

    const keep = (session: Session): Session => {
      this.opened.push(session);

      return session;
    };

    if (!this.current) {
      const begun = this.connection.begin(this.options);

      this.current = 'then' in begun ? begun.then(keep) : keep(begun);
    }

    return this.current;
  }

  /** From here on, reads go to the primary or, with `writes`, run in a transaction. */
  upgrade(needs: 'primary' | 'writes'): void {
    if (this.options[needs]) return;

    this.options = { ...this.options, primary: true, [needs]: true };
    this.current = undefined;
  }

  async findRows(query: Query): Promise<readonly Row[]> {
    const { filter, sort } = query;

    return filter === NONE ? [] : (await this.sessionFor(filter, sort)).find(query);
  }

  async findRelated(query: RelatedQuery): Promise<readonly RelatedRow[]> {
    return (await this.sessionFor(query.filter, query.sort)).findRelated(query);
  }

  async find(query: Query): Promise<Entry[]> {
    const rows = await this.findRows(query);

    return rows.map((row) => this.entries.entryForRow(query.schema, row, query.lock));
  }

  /** Runs a read that has no limit of its own, and throws if it finds more than `maxRelatives`. */
  async loadWithinLimit<Item>(
    find: (limit: number | undefined) => Promise<readonly Item[]>,
  ): Promise<readonly Item[]> {
    const maximum = this.maxRelatives;
    const found = await find(Number.isFinite(maximum) ? maximum + 1 : undefined);

    if (found.length <= maximum) return found;

    throw new QueryError(
      `This needs more than ${maximum} related resources at once. Remove or delete some of them first.`,
      'resources',
    );
  }

  async count(schema: Schema, filter: Filter): Promise<number> {
    return filter === NONE ? 0 : (await this.sessionFor(filter)).count(schema, filter);
  }

  /** Those of the ids' resources that pass a filter, read from the store, in no particular order. */
  async fetch(
    schema: Schema,
    ids: readonly string[],
    filter: Filter = ALL,
    lock = false,
  ): Promise<Entry[]> {
    if (ids.length === 0) return [];

    if (filter !== ALL) {
      return this.find({
        schema,
        filter: and([oneOf(schema.id, ids), filter]),
        sort: totalOrder(schema),
        lock,
      });
    }

    const rows = await (await this.session).get(schema, ids, lock);

    return rows.map((row) => this.entries.entryForRow(schema, row, lock));
  }

  /** Like `fetch` with no filter, but what this unit has read already is not read again. */
  async get(schema: Schema, ids: readonly string[], lock = false): Promise<Entry[]> {
    const known: Entry[] = [];
    const missing: string[] = [];

    for (const id of ids) {
      const entry = this.entries.peek(schema, id);

      if (!entry || (lock && !entry.isLocked)) missing.push(id);
      else if (entry.schema === schema || schema.family.includes(entry.schema)) known.push(entry);
    }

    return missing.length === 0
      ? known
      : [...known, ...(await this.fetch(schema, missing, ALL, lock))];
  }

  /** Registers a new instance, to be inserted by the next flush. */
  add(instance: object, chosenId?: string): Entry {
    const schema = this.registry.get(instance);
    const instanceId = idTextOf(schema.id, instance);

    // A class may initialise its id to 0 or '' only to satisfy the compiler.
    const given =
      chosenId ??
      (instanceId === '0' || instanceId === '' ? undefined : instanceId) ??
      generateId(schema);
    const id = given === undefined ? '' : canonicalId(schema.id, given);

    if (id === undefined) {
      throw new TypeError(`${placeOf(schema.id)} was given an id that is not of its type.`);
    }
    if (id !== '' && id !== instanceId) {
      schema.id.access.setStored(instance, idValueOf(schema.id, id));
    }

    const entry = new Entry(this.entries, schema, id, undefined);
    this.entries.track(entry, instance);

    return entry;
  }

  /** Adds members to a relationship at the next flush, without loading it. */
  link(entry: Entry, relationship: RelationshipSchema, members: readonly Entry[]): Promise<void> {
    return this.pending().stage('link', entry, relationship, members);
  }

  /** Removes members from a relationship at the next flush, without loading it. */
  unlink(entry: Entry, relationship: RelationshipSchema, members: readonly Entry[]): Promise<void> {
    return this.pending().stage('unlink', entry, relationship, members);
  }

  /** Writes whatever has changed in any instance, and brings both sides of each link up to date. */
  async flush(guard = this.guard): Promise<void> {
    const changes = this.pending();

    this.changes = undefined;

    await stageInstances(this, changes);
    await guard?.(changes);
    await new ChangeWriter(this, await this.session, changes).write();
  }

  /** Runs code, and shows a guard the changes of each flush that it causes. */
  async withGuard<Result>(
    guard: ChangeGuard,
    run: () => Result | Promise<Result>,
  ): Promise<Result> {
    this.guard = guard;

    try {
      return await run();
    } finally {
      this.guard = undefined;
    }
  }

  /** Deletes a resource, and applies `onDelete` to those that reference it. */
  async remove(entry: Entry): Promise<void> {
    this.upgrade('writes');

    await new Deletion(this).run(entry);
  }

  async commit(): Promise<void> {
    this.hasEnded = true;

    for (const session of this.opened) await session.commit();
  }

  async rollback(): Promise<void> {
    if (this.hasEnded) return;

    this.hasEnded = true;

    // A session that is still being opened would otherwise be left holding its connection.
    await Promise.allSettled([this.current]);

    for (const session of this.opened) await session.rollback();
  }

  private pending(): ChangeSet {
    this.upgrade('writes');

    return (this.changes ??= new ChangeSet(this));
  }
}
