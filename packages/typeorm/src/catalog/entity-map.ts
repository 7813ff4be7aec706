import type {
  AttributeSchema,
  FieldSchema,
  IdSchema,
  RelationshipSchema,
  Schema,
} from '@resourcery/core';
import { markGenerated } from '@resourcery/core/internal';
import type { Column } from '@resourcery/store';
import type { EntityMetadata, RelationMetadata } from 'typeorm';

import {
  columnAt,
  isManaged,
  relationAt,
  statedMembers,
  type ColumnMetadata,
} from '../metadata/entities';
import { MemberColumn } from './member-column';

/** Where the members of one class are kept, and what else its entity has. */
export class EntityMap {
  readonly id: MemberColumn;
  /** The attributes that have a column. */
  readonly attributeColumns: readonly MemberColumn[];
  /** The attributes that have none: embedded entities, and what the entity's code looks after. */
  readonly attributesWithoutColumn: readonly AttributeSchema[];
  /** The relationships whose foreign key is in this table. */
  readonly foreignKeys: ReadonlyMap<RelationshipSchema, RelationMetadata>;
  /** The columns that are properties of this class, without those of its subclasses. */
  readonly columns: readonly ColumnMetadata[];
  /** The columns that an entity gets from the driver's values, and not from the row's. */
  readonly extraColumns: readonly ColumnMetadata[];

  private readonly byColumn: ReadonlyMap<ColumnMetadata, MemberColumn>;

  constructor(
    readonly schema: Schema,
    readonly entity: EntityMetadata,
  ) {
    const stated = statedMembers(schema.model);
    const attributes = schema.attributes.filter(({ computed }) => !computed);

    const columnsOf = (member: Column): MemberColumn[] => {
      const column = columnAt(entity, member);

      return column ? [new MemberColumn(member, column, stated.get(member.property))] : [];
    };

    this.id = columnsOf(schema.id)[0] as MemberColumn;
    this.attributeColumns = attributes.flatMap(columnsOf);
    this.attributesWithoutColumn = attributes.filter(
      (attribute) => !this.columnOfAttribute(attribute),
    );
    this.byColumn = new Map(
      [this.id, ...this.attributeColumns].map((stored) => [stored.column, stored]),
    );

    this.foreignKeys = new Map(
      schema.relationships.flatMap((relationship) => {
        const relation = relationAt(entity, relationship);

        return relation?.isWithJoinColumn && !relationship.computed
          ? [[relationship, relation]]
          : [];
      }),
    );

    this.columns = entity.nonVirtualColumns.filter(
      (column) =>
        this.memberColumnOf(column) ??
        !entity.childEntityMetadatas.some(({ target }) => target === column.target),
    );

    this.extraColumns = [
      ...this.columns.filter((column) => this.isLoaded(column)),
      ...entity.relationIds.flatMap(({ relation }) =>
        relation.isWithJoinColumn ? relation.joinColumns : [],
      ),
    ].filter((column) => column.transformer ?? !this.memberColumnOf(column));

    for (const column of this.columns) {
      // An empty default may be just what the model's constraints are there to refuse.
      const hasDefault = (column.default ?? '') !== '';

      if (isManaged(column) || !column.isInsert || hasDefault) {
        markGenerated(schema, this.pathOf(column));
      }
    }
  }

  columnOfAttribute({ property }: AttributeSchema): MemberColumn | undefined {
    return this.attributeColumns.find(({ member }) => member.property === property);
  }

  memberColumnOf(column: ColumnMetadata): MemberColumn | undefined {
    return this.byColumn.get(column);
  }

  /** The property that shows a column, or the dotted path to it in an embedded entity. */
  pathOf(column: ColumnMetadata): string {
    return this.memberColumnOf(column)?.member.property ?? column.propertyPath;
  }

  /** Whether loading gives the entity this column. A listener may count on `select: false`. */
  isLoaded(column: ColumnMetadata): boolean {
    const member = this.memberColumnOf(column)?.member;

    return (
      column.isSelect || (member !== undefined && !('writeOnly' in member && member.writeOnly))
    );
  }

  /** The member that a client would have to change to change this column. */
  memberIn(column: ColumnMetadata): IdSchema | FieldSchema | undefined {
    const [embedded] = column.embeddedMetadata?.parentPropertyNames ?? [];

    return (
      [...this.foreignKeys].find(([, { joinColumns }]) => joinColumns.includes(column))?.[0] ??
      this.memberColumnOf(column)?.member ??
      this.attributesWithoutColumn.find(({ property }) => property === embedded)
    );
  }
}
