import { ForbiddenError, type FieldSchema, type Schema } from '@resourcery/core';
import { isSerialized, quote } from '@resourcery/core/internal';
import type { Branch, CustomSort, Filter, SortKey } from '@resourcery/store';
import {
  ALL,
  and,
  findDisallowingSubclass,
  node,
  not,
  or,
  some,
  totalOrder,
  unsupportedFilterReason,
} from '@resourcery/store/internal';

import type { IncludeTree, NamedFilter } from '../model/query';
import { refuseParameter } from '../parse/query-string';
import type { Access } from './access';

type FieldReference = Pick<FieldSchema, 'schema' | 'name' | 'property'>;

/** A query over a class reads its subclasses' rows too, so the field must be readable on all. */
async function isReadable(access: Access, field: FieldReference): Promise<boolean> {
  for (const schema of field.schema.family) {
    // A subclass may have renamed the field, and its rule may use that name.
    const own = schema.member(field.property) ?? field;

    if (!(await access.readableFields(schema))(own)) return false;
  }

  return true;
}

/** The 403 for a field that the caller may not read. */
export function unreadable(name: string, parameter?: string): ForbiddenError {
  return new ForbiddenError({
    code: 'forbidden',
    detail: `You may not read ${quote(name)}.`,
    source: parameter === undefined ? undefined : { parameter },
  });
}

async function requireReadable(
  access: Access,
  field: FieldReference,
  parameter: string,
): Promise<void> {
  if (!(await isReadable(access, field))) throw unreadable(field.name, parameter);
}

async function restrictBranch(
  access: Access,
  { target, filter }: Branch,
  parameter: string,
): Promise<Branch> {
  return {
    target,
    filter: await access.readable(target, await restrict(access, filter, parameter)),
  };
}

async function restrict(access: Access, filter: Filter, parameter: string): Promise<Filter> {
  if ('column' in filter && filter.column.kind !== 'id') {
    await requireReadable(access, filter.column, parameter);
  }
  if ('relationship' in filter) await requireReadable(access, filter.relationship, parameter);

  switch (filter.kind) {
    case 'and':
    case 'or': {
      const parts: Filter[] = [];

      for (const part of filter.filters) parts.push(await restrict(access, part, parameter));

      return (filter.kind === 'and' ? and : or)(parts);
    }

    case 'not':
      return not(await restrict(access, filter.filter, parameter));

    case 'some':
      return some(
        filter.relationship,
        filter.target,
        (await restrictBranch(access, filter, parameter)).filter,
      );

    case 'size': {
      const branches: Branch[] = [];

      for (const branch of filter.branches) {
        branches.push(await restrictBranch(access, branch, parameter));
      }

      return node({ ...filter, branches });
    }

    default:
      return filter;
  }
}

/** Joins a client's filters, so that they read only the fields and relatives that the caller may. */
export async function restrictFilters(
  access: Access,
  filters: readonly NamedFilter[] | undefined,
): Promise<Filter> {
  if (!filters) return ALL;

  const { hasRules, store } = access.application;
  const parts: Filter[] = [];

  for (const { filter, parameter } of filters) {
    // The unit of work would refuse it too, but could not name the parameter.
    const reason = unsupportedFilterReason(store, filter, true);
    if (reason) refuseParameter(parameter, reason);

    parts.push(hasRules ? await restrict(access, filter, parameter) : filter);
  }

  return and(parts);
}

/** An application's sort key may stand for an attribute, whose rule then holds for it. */
function fieldFor({ schema, name }: CustomSort): FieldReference {
  return (
    schema.attributes.find(({ property }) => property === name) ?? { schema, name, property: name }
  );
}

function fieldsOf({ path, by }: SortKey): FieldReference[] {
  const last = by.kind === 'id' ? [] : [by.kind === 'custom' ? fieldFor(by) : by];

  return [...path.map(({ relationship }) => relationship), ...last];
}

/** Whether a subclass's declaration keeps out of responses a stored value that its ancestor's shows. */
function conceals(own: FieldSchema, inherited: FieldSchema): boolean {
  if (own.computed && !inherited.computed) return true;

  return (
    own.kind === 'attribute' &&
    inherited.kind === 'attribute' &&
    isSerialized(inherited) &&
    !isSerialized(own)
  );
}

/** A field of a sort key, as a subclass redeclares it, whose stored value a cursor would give away. */
export function concealedBy(key: SortKey): FieldSchema | undefined {
  for (const { schema, property } of fieldsOf(key)) {
    const inherited = schema.fields.find((field) => field.property === property);
    const subclass =
      inherited && findDisallowingSubclass(inherited, (own) => !conceals(own, inherited));

    if (subclass) return subclass.fields.find((field) => field.property === property);
  }

  return undefined;
}

/**
 * Makes an order treat hidden relatives as absent. A key on an unreadable field is refused if the
 * client asked for it in `parameter`, and dropped if it is the application's own.
 */
export async function restrictSort(
  access: Access,
  schema: Schema,
  sort: readonly SortKey[],
  parameter?: string,
): Promise<readonly SortKey[]> {
  if (!access.application.hasRules && !sort.some(concealedBy)) return sort;

  const kept: SortKey[] = [];

  for (const key of sort) {
    let hidden: FieldReference | undefined = concealedBy(key);

    for (const field of fieldsOf(key)) if (!(await isReadable(access, field))) hidden ??= field;

    if (hidden && parameter !== undefined) throw unreadable(hidden.name, parameter);
    if (hidden) continue;

    const path = [];

    for (const step of key.path) {
      path.push({ ...step, filter: await access.readable(step.target) });
    }

    kept.push({ ...key, path });
  }

  return totalOrder(schema, kept);
}

/** Refuses a client's include paths if one crosses a relationship that the caller may not read. */
export async function authorizeInclude(access: Access, tree: IncludeTree): Promise<void> {
  for (const { relationships, narrowing, below } of tree.values()) {
    for (const relationship of relationships) {
      await requireReadable(access, relationship, 'include');
    }

    // Checked here too, so that the answer does not depend on whether there are rows to narrow.
    for (const filters of narrowing?.filters.values() ?? []) {
      await restrictFilters(access, filters);
    }

    for (const field of narrowing?.sort?.keys.flatMap(fieldsOf) ?? []) {
      await requireReadable(access, field, narrowing?.sort?.parameter ?? 'include');
    }

    await authorizeInclude(access, below);
  }
}
