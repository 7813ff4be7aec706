import type { RelationshipSchema, ResourceIdentifier, Schema } from '@resourcery/core';
import { isSameMember } from '@resourcery/core/internal';
import type { Filter, Row } from '@resourcery/store';
import {
  and,
  branchesOf,
  not,
  oneOf,
  or,
  some,
  storedMembers,
  type ChangeSet,
  type Entry,
  type UnitOfWork,
} from '@resourcery/store/internal';

// After a write, a scope that crosses relationships could be satisfied by the write's own rows, as
// when a new "owner" membership is the proof that its creator is an owner. The filters made here
// leave such proof out. docs/access.md states the rule.

/** A condition that a row has a relative which passes a filter. */
type Step = Extract<Filter, { kind: 'some' }>;

/** A step that grants access, which is one under an even number of `not`s. */
interface GrantingStep {
  readonly step: Step;
  /** Whether it starts at the checked row. */
  readonly isFirst: boolean;
}

/** One end of a link. An entry serves too, and has its id once its row is inserted. */
type End = Pick<Entry, 'schema' | 'id'>;

interface Link {
  readonly from: End;
  readonly relationship: RelationshipSchema | undefined;
  readonly to: End;
}

function bothWays(from: End, relationship: RelationshipSchema, to: End): Link[] {
  return [
    { from, relationship, to },
    { from: to, relationship: relationship.inverseOn(to.schema), to: from },
  ];
}

function* grantingSteps(filter: Filter, isFirst = true, grants = true): Iterable<GrantingStep> {
  if (filter.kind === 'and' || filter.kind === 'or') {
    for (const part of filter.filters) yield* grantingSteps(part, isFirst, grants);
  } else if (filter.kind === 'not') {
    yield* grantingSteps(filter.filter, isFirst, !grants);
  } else if (filter.kind === 'some') {
    if (grants) yield { step: filter, isFirst };

    yield* grantingSteps(filter.filter, false, grants);
  }
}

/** No write changes an id, so such a filter has the same answer before and after. */
function testsOnlyId(filter: Filter): boolean {
  if ('filters' in filter) return filter.filters.every(testsOnlyId);

  return filter.kind === 'not'
    ? testsOnlyId(filter.filter)
    : 'column' in filter && filter.column.kind === 'id';
}

/** Whether a first step could land on the checked row itself, and read its new values there. */
function mayLandOnItself(schema: Schema, step: Step): boolean {
  return step.target.root === schema.root && !testsOnlyId(step.filter);
}

/** Whether each row of this type needs a filter of its own from `WrittenRows.restrict`. */
export function refersToOwnType(schema: Schema, scope: Filter): boolean {
  return [...grantingSteps(scope)].some(
    ({ step, isFirst }) => isFirst && mayLandOnItself(schema, step),
  );
}

function idsOf(rows: readonly End[]): string[] {
  return [...new Set(rows.map(({ id }) => id))];
}

/** The rows that one write changes, and what they proved before it. */
export class WrittenRows {
  /** Each row as it was before the write. A new one has none. */
  private readonly before = new Map<Entry, Row | undefined>();
  /** The steps that could land on a written row, with the written rows that passed each before. */
  private readonly passed = new Map<Step, Set<Entry>>();
  private readonly newPairs: Link[] = [];

  constructor(private readonly unit: UnitOfWork) {}

  /** Takes note of a scope that will be checked after the write. Call it before `addStored`. */
  watch(schema: Schema, scope: Filter): void {
    for (const { step, isFirst } of grantingSteps(scope)) {
      const isRestricted = !isFirst || mayLandOnItself(schema, step);

      if (isRestricted && !this.passed.has(step)) this.passed.set(step, new Set());
    }
  }

  /** Adds stored rows that are about to change, and reads which steps they pass now. */
  async addStored(entries: readonly Entry[]): Promise<void> {
    const added = entries.filter((entry) => !this.before.has(entry));

    for (const [{ target, filter }, passed] of this.passed) {
      if (testsOnlyId(filter)) continue;

      const ids = idsOf(added.filter(({ schema }) => target.family.includes(schema)));

      for (const entry of await this.unit.fetch(target, ids, this.restrict(target, filter))) {
        passed.add(entry);
      }
    }

    for (const entry of added) this.before.set(entry, entry.row);
  }

  /** Adds the row that the write has created. */
  addCreated(entry: Entry): void {
    this.before.set(entry, undefined);
  }

  /** Notes which pairs of join tables are about to be added, where a watched step could use them. */
  async addPairs({ joins }: ChangeSet): Promise<void> {
    for (const join of joins) {
      const { action, entry, relationship, target } = join;
      const sides = [relationship, relationship.inverseOn(target)];
      const isWatched = [...this.passed.keys()].some((step) =>
        sides.some((side) => isSameMember(side, step.relationship)),
      );

      if (action !== 'link' || !isWatched) continue;

      const stored = await storedMembers(this.unit, join);

      for (const member of join.members.filter((one) => !stored.has(one))) {
        this.newPairs.push(...bothWays(entry, relationship, member));
      }
    }
  }

  /**
   * A scope that holds for the checked rows only if something besides the write justifies it.
   * `checked` is given only as long as the filter is still about those rows themselves.
   */
  restrict(schema: Schema, filter: Filter, checked?: readonly Entry[], grants = true): Filter {
    switch (filter.kind) {
      case 'and':
      case 'or':
        return (filter.kind === 'and' ? and : or)(
          filter.filters.map((part) => this.restrict(schema, part, checked, grants)),
        );

      case 'not':
        return not(this.restrict(schema, filter.filter, checked, !grants));

      case 'some': {
        const { relationship, target } = filter;
        const inner = this.restrict(target, filter.filter, undefined, grants);

        if (grants && !checked) return this.restrictLaterStep(schema, filter, inner);

        return grants && checked && mayLandOnItself(schema, filter)
          ? this.excludingWritten(checked, schema, filter, inner)
          : some(relationship, target, inner);
      }

      default:
        return filter;
    }
  }

  /** A step that does not start at the checked row. */
  private restrictLaterStep(schema: Schema, step: Step, inner: Filter): Filter {
    const { relationship, target } = step;
    const written = this.writtenOf(target);
    if (written.length === 0) return some(relationship, target, inner);

    const hasOtherMembers = or(
      branchesOf(relationship).map((branch) =>
        some(relationship, branch, not(oneOf(branch.id, idsOf(this.writtenOf(branch))))),
      ),
    );

    // The first member of a row that this request created has no other member who could justify it.
    const isFirstMember = and([
      oneOf(schema.id, idsOf(this.unit.entries.inserted(schema))),
      not(hasOtherMembers),
      some(relationship, target, inner),
    ]);

    return or([this.excludingWritten(written, schema, step, inner), isFirstMember]);
  }

  /** A step that lands on one of `rows` only if that row passed it before, from the same parent. */
  private excludingWritten(
    rows: readonly Entry[],
    schema: Schema,
    step: Step,
    inner: Filter,
  ): Filter {
    const { relationship, target } = step;

    const hasPassed = (entry: Entry): boolean =>
      this.before.get(entry) !== undefined &&
      (testsOnlyId(step.filter) || this.passed.get(step)?.has(entry) === true);

    const passedIds = new Set(idsOf(rows.filter(hasPassed)));
    const newLinks = this.newLinks().filter(
      (link) =>
        isSameMember(link.relationship, relationship) &&
        link.to.schema.root === target.root &&
        passedIds.has(link.to.id),
    );

    const relinkedIds = idsOf(newLinks.map(({ to }) => to));
    const excludedIds = [...idsOf(rows).filter((id) => !passedIds.has(id)), ...relinkedIds];

    return or([
      some(relationship, target, and([not(oneOf(target.id, excludedIds)), inner])),
      and([
        not(oneOf(schema.id, idsOf(newLinks.map(({ from }) => from)))),
        some(relationship, target, and([oneOf(target.id, relinkedIds), inner])),
      ]),
    ]);
  }

  private writtenOf({ root }: Schema): Entry[] {
    return [...this.before.keys()].filter(({ schema, row }) => row && schema.root === root);
  }

  /** The links that the write has made so far, each seen from both of its ends. */
  private newLinks(): Link[] {
    const links = [...this.newPairs];

    for (const [entry, row] of this.before) {
      for (const foreignKey of entry.schema.relationships) {
        const now = this.unit.layout.holdsKey(foreignKey) ? entry.foreignKeyOf(foreignKey) : null;
        const old = row?.values[foreignKey.property] as ResourceIdentifier | null | undefined;

        if (now && (now.id !== old?.id || now.type !== old.type)) {
          links.push(
            ...bothWays(entry, foreignKey, {
              schema: this.unit.registry.get(now.type),
              id: now.id,
            }),
          );
        }
      }
    }

    return links;
  }
}
