import type { RelationshipSchema, ResourceIdentifier, Schema } from '@resourcery/core';
import { isSameMember } from '@resourcery/core/internal';
import type { Filter, Row } from '@resourcery/store';
import {
  ALL,
  and,
  groupBy,
  type ChangeSet,
  type Entry,
  type UnitOfWork,
} from '@resourcery/store/internal';

import { notAllowed, type Access } from './access';
import {
  authorizeCascadingMembers,
  authorizeForeignKeyChanges,
  authorizeOneToOneChange,
  requireWritableSide,
} from './link-rights';
import { refersToOwnType, WrittenRows } from './written-rows';

/** Tells whether a change to a foreign key comes from the client's input. */
type KeyTest = (entry: Entry, key: RelationshipSchema) => boolean;

/** Stores one create or update, and checks every row that it changes against the caller's rights. */
export class WriteGuard {
  private readonly rows: WrittenRows;
  /** The rows, other than the written one, whose foreign keys have changed. */
  private readonly altered = new Set<Entry>();
  /** The written resource. A create has none until its instance is built. */
  private subject: Entry | undefined;
  private subjectBefore: Row | undefined;

  constructor(
    private readonly access: Access,
    private readonly unit: UnitOfWork,
    private readonly schema: Schema,
    /** The relationships that the client sent. */
    private readonly written: readonly RelationshipSchema[],
  ) {
    this.rows = new WrittenRows(unit);
  }

  /** Reads what the row proves as it is. This must come before any hook, which could change it. */
  async beginUpdate(entry: Entry): Promise<void> {
    this.subject = entry;
    this.subjectBefore = entry.row;

    if (!this.access.application.hasRules) return;

    const holders = this.written.flatMap((relationship) =>
      relationship.targets.filter((target) => {
        const inverse = relationship.inverseOn(target);

        return inverse && this.unit.layout.holdsKey(inverse);
      }),
    );

    await this.watch(entry.schema);

    // The write may change no row of these types. If it does, `review` gets the same error again.
    for (const schema of holders) await this.watch(schema).catch(() => undefined);

    await this.rows.addStored([entry]);
  }

  /**
   * Runs application code that may store the client's input through `context.transaction`. What
   * the client's relationships change is checked, and the rest is trusted.
   */
  guardApplicationCode<Result>(run: () => Result | Promise<Result>): Promise<Result> {
    // A key on the far side, or that of the row which a one-to-one's target is taken from.
    const isFromClient: KeyTest = (entry, key) =>
      this.written.some(
        (own) => isSameMember(own.inverseOn(entry.schema), key) || isSameMember(own, key),
      );

    return this.unit.withGuard((changes) => this.review(changes, isFromClient), run);
  }

  /** Inserts the new row, and refuses it if it is outside the create scope. */
  async finishCreate(entry: Entry): Promise<void> {
    const scope = await this.access.scope(entry.schema, 'create');

    this.subject = entry;
    this.rows.addCreated(entry);

    await this.flush(entry);

    if (!(await this.isJustified(entry.schema, [entry], scope))) {
      throw notAllowed('create', entry.schema, ' with these values');
    }
  }

  /** Stores the change, and refuses it if it has moved the row out of the caller's scope. */
  async finishUpdate(entry: Entry): Promise<void> {
    await this.flush(entry);
    await this.requireStillInScope(entry.schema, [entry]);
  }

  private async flush(subject: Entry): Promise<void> {
    await this.unit.flush((changes) => this.review(changes, () => true));

    const altered = [...this.altered].filter((entry) => entry !== subject && !entry.isDeleted);

    for (const [schema, entries] of groupBy(altered, (entry) => entry.schema)) {
      await this.requireStillInScope(schema, entries);
    }

    await this.authorizeLinksToItself(subject);
  }

  /** Runs before a change set is written, while the store still has the rows as they were. */
  private async review(changes: ChangeSet, isFromClient: KeyTest): Promise<void> {
    const { access, unit } = this;
    const others: [Entry, RelationshipSchema[]][] = [];

    for (const [entry, targets] of changes.foreignKeys) {
      const keys = [...targets.keys()].filter((key) => isFromClient(entry, key));
      const isOther = entry.row && entry !== this.subject && !entry.isDeleted;

      if (isOther && keys.length > 0) others.push([entry, keys]);
    }

    for (const [schema, keysByEntry] of groupBy(others, ([entry]) => entry.schema)) {
      await authorizeForeignKeyChanges(access, schema, new Map(keysByEntry));
      await this.watch(schema);
    }

    for (const [entry, targets] of changes.foreignKeys) {
      for (const [key, target] of targets) {
        if (this.isSent(entry, key)) {
          await authorizeOneToOneChange(access, unit, entry, key, target);
        } else if (entry.row && this.isWritten(key.inverseOn(this.schema))) {
          // The written resource takes this row, so whichever had it before is left without one.
          await authorizeOneToOneChange(access, unit, entry, key, null);
        }
      }
    }

    for (const join of changes.joins) {
      if (this.isWritten(join.relationship)) await authorizeCascadingMembers(access, unit, join);
    }

    for (const [entry] of others) this.altered.add(entry);

    if (!access.application.hasRules) return;
    if (!this.subjectBefore) {
      this.rows.watch(this.schema, await access.scope(this.schema, 'create'));
    }

    await this.rows.addStored(others.map(([entry]) => entry));
    await this.rows.addPairs(changes);
  }

  private isWritten(relationship: RelationshipSchema | undefined): boolean {
    return this.written.some((own) => isSameMember(relationship, own));
  }

  /** Whether a foreign key is one that the client sent for the written resource itself. */
  private isSent(entry: Entry, key: RelationshipSchema): boolean {
    return (this.subject ? entry === this.subject : !entry.row) && this.isWritten(key);
  }

  /**
   * The scopes that an updated row must still pass. The write may be its own proof only for
   * `visible`, which grants nothing and only keeps the row readable.
   */
  private async scopesAfterUpdate(schema: Schema): Promise<{ granting: Filter; visible: Filter }> {
    const { access } = this;
    const update = await access.scopeAfterUpdate(schema);
    const read = await access.scope(schema, 'read');

    // Where any row may be updated, the read scope is all that limits the new state.
    return update === ALL ? { granting: read, visible: ALL } : { granting: update, visible: read };
  }

  private async watch(schema: Schema): Promise<void> {
    this.rows.watch(schema, (await this.scopesAfterUpdate(schema)).granting);
  }

  private async requireStillInScope(schema: Schema, entries: readonly Entry[]): Promise<void> {
    const { granting, visible } = await this.scopesAfterUpdate(schema);

    if (!(await this.isJustified(schema, entries, granting, visible))) {
      throw notAllowed('update', schema, ' in a way that moves them out of your reach');
    }
  }

  /** Whether written rows pass `granting` without the write as proof, and pass `also` as they are. */
  private async isJustified(
    schema: Schema,
    entries: readonly Entry[],
    granting: Filter,
    also: Filter = ALL,
  ): Promise<boolean> {
    const groups = refersToOwnType(schema, granting) ? entries.map((entry) => [entry]) : [entries];

    for (const group of groups) {
      const filter = and([this.rows.restrict(schema, granting, group), also]);

      if (!(await this.access.allPass(schema, group, filter))) return false;
    }

    return true;
  }

  /** A resource that becomes its own member changes its own foreign key, which may be read-only. */
  private async authorizeLinksToItself(subject: Entry): Promise<void> {
    const { schema } = subject;
    const before = this.subjectBefore;

    for (const key of this.written.flatMap((one) => one.inverseOn(schema) ?? [])) {
      if (key.kind !== 'to-one' || this.written.includes(key)) continue;

      const former = (before?.values[key.property] ?? null) as ResourceIdentifier | null;

      if (subject.is(former) !== subject.is(subject.foreignKeyOf(key))) {
        await requireWritableSide(this.access, schema, key, before ? 'update' : 'create');
      }
    }
  }
}
