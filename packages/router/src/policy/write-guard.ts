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
type ForeignKeyTest = (entry: Entry, foreignKey: RelationshipSchema) => boolean;

/** Stores one create or update, and checks every row that it changes against the caller's rights. */
export class WriteGuard {
  private readonly rows: WrittenRows;
  /** The rows, other than the written one, whose foreign keys have changed. */
  private readonly altered = new Set<Entry>();
  /** The written resource. A create has none until its instance is built. */
  private resource: Entry | undefined;
  private rowBefore: Row | undefined;

  constructor(
    private readonly access: Access,
    private readonly unit: UnitOfWork,
    private readonly schema: Schema,
    /** The relationships that the client sent. */
    private readonly sent: readonly RelationshipSchema[],
  ) {
    this.rows = new WrittenRows(unit);
  }

  /** Records which scope conditions the row meets before the write, and so before any hook. */
  async beginUpdate(entry: Entry): Promise<void> {
    this.resource = entry;
    this.rowBefore = entry.row;

    if (!this.access.application.hasRules) return;

    const referrers = this.sent.flatMap((relationship) =>
      relationship.targets.filter((target) => {
        const inverse = relationship.inverseOn(target);

        return inverse && this.unit.layout.holdsKey(inverse);
      }),
    );

    await this.watchScope(entry.schema);

    // The write may change no row of these types. If it does, `authorizeChanges` throws the error.
    for (const schema of referrers) await this.watchScope(schema).catch(() => undefined);

    await this.rows.addStored([entry]);
  }

  /**
   * Runs application code that may store the client's input through `context.transaction`. What
   * the client's relationships change is checked, and the rest is trusted.
   */
  guardApplicationCode<Result>(run: () => Result | Promise<Result>): Promise<Result> {
    // A foreign key on the far side, or that of the row which a one-to-one's target is taken from.
    const isFromClient: ForeignKeyTest = (entry, foreignKey) =>
      this.sent.some(
        (own) =>
          isSameMember(own.inverseOn(entry.schema), foreignKey) || isSameMember(own, foreignKey),
      );

    return this.unit.withGuard((changes) => this.authorizeChanges(changes, isFromClient), run);
  }

  /** Inserts the new row, and refuses it if it is outside the create scope. */
  async finishCreate(entry: Entry): Promise<void> {
    const scope = await this.access.scope(entry.schema, 'create');

    this.resource = entry;
    this.rows.addCreated(entry);

    await this.flush(entry);

    if (!(await this.passesAfterWrite(entry.schema, [entry], scope))) {
      throw notAllowed('create', entry.schema, ' with these values');
    }
  }

  /** Stores the change, and refuses it if it has moved the row out of the caller's scope. */
  async finishUpdate(entry: Entry): Promise<void> {
    await this.flush(entry);
    await this.requireStillInScope(entry.schema, [entry]);
  }

  private async flush(resource: Entry): Promise<void> {
    await this.unit.flush((changes) => this.authorizeChanges(changes, () => true));

    const altered = [...this.altered].filter((entry) => entry !== resource && !entry.isDeleted);

    for (const [schema, entries] of groupBy(altered, (entry) => entry.schema)) {
      await this.requireStillInScope(schema, entries);
    }

    await this.authorizeLinksToItself(resource);
  }

  /** Runs before a change set is written, while the store still has the rows as they were. */
  private async authorizeChanges(changes: ChangeSet, isFromClient: ForeignKeyTest): Promise<void> {
    const { access, unit } = this;
    const others: [Entry, RelationshipSchema[]][] = [];

    for (const [entry, targets] of changes.foreignKeys) {
      const foreignKeys = [...targets.keys()].filter((foreignKey) =>
        isFromClient(entry, foreignKey),
      );
      const isOther = entry.row && entry !== this.resource && !entry.isDeleted;

      if (isOther && foreignKeys.length > 0) others.push([entry, foreignKeys]);
    }

    for (const [schema, foreignKeysByEntry] of groupBy(others, ([entry]) => entry.schema)) {
      await authorizeForeignKeyChanges(access, schema, new Map(foreignKeysByEntry));
      await this.watchScope(schema);
    }

    for (const [entry, targets] of changes.foreignKeys) {
      for (const [foreignKey, target] of targets) {
        if (this.isSentForResource(entry, foreignKey)) {
          await authorizeOneToOneChange(access, unit, entry, foreignKey, target);
        } else if (entry.row && this.isSent(foreignKey.inverseOn(this.schema))) {
          // The written resource takes this row, so whichever had it before is left without one.
          await authorizeOneToOneChange(access, unit, entry, foreignKey, null);
        }
      }
    }

    for (const join of changes.joins) {
      if (this.isSent(join.relationship)) await authorizeCascadingMembers(access, unit, join);
    }

    for (const [entry] of others) this.altered.add(entry);

    if (!access.application.hasRules) return;
    if (!this.rowBefore) {
      this.rows.watch(this.schema, await access.scope(this.schema, 'create'));
    }

    await this.rows.addStored(others.map(([entry]) => entry));
    await this.rows.addPairs(changes);
  }

  private isSent(relationship: RelationshipSchema | undefined): boolean {
    return this.sent.some((own) => isSameMember(relationship, own));
  }

  /** Whether a foreign key is one that the client sent for the written resource itself. */
  private isSentForResource(entry: Entry, foreignKey: RelationshipSchema): boolean {
    return (this.resource ? entry === this.resource : !entry.row) && this.isSent(foreignKey);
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

  private async watchScope(schema: Schema): Promise<void> {
    this.rows.watch(schema, (await this.scopesAfterUpdate(schema)).granting);
  }

  private async requireStillInScope(schema: Schema, entries: readonly Entry[]): Promise<void> {
    const { granting, visible } = await this.scopesAfterUpdate(schema);

    if (!(await this.passesAfterWrite(schema, entries, granting, visible))) {
      throw notAllowed('update', schema, ' in a way that moves them out of your reach');
    }
  }

  /** Whether written rows pass `granting` without the write as proof, and pass `also` as they are. */
  private async passesAfterWrite(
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
  private async authorizeLinksToItself(resource: Entry): Promise<void> {
    const { schema } = resource;
    const before = this.rowBefore;

    for (const foreignKey of this.sent.flatMap((one) => one.inverseOn(schema) ?? [])) {
      if (foreignKey.kind !== 'to-one' || this.sent.includes(foreignKey)) continue;

      const former = (before?.values[foreignKey.property] ?? null) as ResourceIdentifier | null;

      if (resource.is(former) !== resource.is(resource.foreignKeyOf(foreignKey))) {
        await requireWritableSide(this.access, schema, foreignKey, before ? 'update' : 'create');
      }
    }
  }
}
