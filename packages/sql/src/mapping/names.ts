import type { RelationshipSchema, Schema } from '@resourcery/core';
import type { Join } from '@resourcery/store';

import { defaultName } from '../catalog/default-name';
import type { Extensions, SqlSortKey } from '../compile/extensions';
import type { JoinMapping, Mapping } from './mapping';

/** Whether a relationship's targets are in more than one table. */
export function spansTables(targets: readonly Schema[]): boolean {
  return targets.some(({ root }) => root !== targets[0]?.root);
}

/** The join table that is named after a to-many, for its members in one hierarchy. */
export function defaultJoin(relationship: RelationshipSchema, member: Schema): JoinMapping {
  const { schema, property, targets } = relationship;
  const suffix = spansTables(targets) ? [member.type] : [];

  return {
    table: defaultName(schema.root.type, property, ...suffix),
    column: 'owner_id',
    targetColumn: 'member_id',
  };
}

function own<Value>(record: Readonly<Record<string, Value>> | undefined, key: string): Value[] {
  return record && Object.hasOwn(record, key) ? [record[key] as Value] : [];
}

/** The names of tables and columns: those that are mapped, and the defaults for the rest. */
export class Names {
  private readonly byRoot = new Map<Schema, Mapping[]>();

  constructor(schemas: readonly Schema[], mappings: readonly Mapping[]) {
    for (const { root, model } of schemas) {
      const found = mappings.filter(({ resource }) => resource === model);

      this.byRoot.set(root, [...this.of(root), ...found]);
    }
  }

  /** The mappings of a whole hierarchy. */
  of({ root }: Schema): readonly Mapping[] {
    return this.byRoot.get(root) ?? [];
  }

  table(root: Schema): string {
    return this.of(root).find(({ table }) => table)?.table ?? defaultName(root.type);
  }

  /** A class that has no subclasses needs none. */
  typeColumn(root: Schema): string | undefined {
    const mapped = this.of(root).find(({ typeColumn }) => typeColumn)?.typeColumn;

    return mapped ?? (root.family.length > 1 ? 'type' : undefined);
  }

  isMapped({ schema, property }: RelationshipSchema): boolean {
    return this.mapped(schema, property) !== undefined;
  }

  column(root: Schema, property: string): string {
    const mapped = this.mapped(root, property);

    return typeof mapped === 'string' ? mapped : defaultName(property);
  }

  foreignKeyColumns(root: Schema, property: string): { type: string; id: string } {
    const mapped = this.mapped(root, property);
    if (typeof mapped === 'object') return mapped;

    return { type: defaultName(property, 'type'), id: mapped ?? defaultName(property, 'id') };
  }

  /** A join as its owner sees it, whichever side mapped it. */
  mappedJoin({ owner, member, relationship, inverse }: Join): JoinMapping | undefined {
    const mappedFrom = (root: Schema, property: string): JoinMapping | undefined =>
      this.of(root).flatMap(({ joins }) => own(joins, property))[0];

    const forward = mappedFrom(owner, relationship.property);
    if (forward) return forward;

    const back = inverse && mappedFrom(member, inverse.property);

    return back && { table: back.table, column: back.targetColumn, targetColumn: back.column };
  }

  join(join: Join): JoinMapping {
    return this.mappedJoin(join) ?? defaultJoin(join.relationship, join.member);
  }

  /** The sort key of this name that a class or one of its ancestors has. */
  sortKey({ root, model }: Schema, name: string): SqlSortKey | undefined {
    return this.of(root)
      .filter(({ resource }) => resource === model || model.prototype instanceof resource)
      .flatMap(({ sortKeys }) => own(sortKeys, name))[0];
  }

  private mapped(schema: Schema, property: string): NonNullable<Mapping['columns']>[string] {
    return this.of(schema).flatMap(({ columns }) => own(columns, property))[0];
  }
}

/** The operators and sort keys that a store's options define. */
export function extensionsOf(
  schemas: readonly Schema[],
  options: { readonly operators?: Extensions['operators']; readonly mappings?: readonly Mapping[] },
): Extensions {
  const names = new Names(schemas, options.mappings ?? []);

  return {
    operators: options.operators ?? {},
    sortKey: (schema, name) => names.sortKey(schema, name),
  };
}
