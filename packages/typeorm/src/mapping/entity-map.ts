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

import { statedMembers } from '../declare/stated';
import type { Dialect } from '../dialects/dialect';
import { Cell } from './cell';
import { columnAt, isManaged, relationAt, type ColumnMetadata, type Place } from './metadata';

export function placeOfMember({ property, access }: IdSchema | FieldSchema): Place {
  return { property, backing: access.slot };
}

/** Where the members of one class are kept, and what else its entity has. */
export class EntityMap {
  readonly id: Cell;
  /** The attributes that have a column. */
  readonly cells: readonly Cell[];
  /** The attributes that have none: embedded entities, and what the entity's code looks after. */
  readonly loose: readonly AttributeSchema[];
  /** The relationships whose key is in this table. */
  readonly keys: ReadonlyMap<RelationshipSchema, RelationMetadata>;
  /** The columns that are properties of this class, without those of its subclasses. */
  readonly columns: readonly ColumnMetadata[];

  private readonly byColumn: ReadonlyMap<ColumnMetadata, Cell>;

  constructor(
    readonly schema: Schema,
    readonly entity: EntityMetadata,
    dialect: Dialect,
  ) {
    const stated = statedMembers(schema.model);
    const stored = schema.attributes.filter(({ computed }) => !computed);

    const cellsOf = (member: Column): Cell[] => {
      const column = columnAt(entity, placeOfMember(member));

      return column ? [new Cell(member, column, dialect, stated.get(member.property))] : [];
    };

    this.id = cellsOf(schema.id)[0] as Cell;
    this.cells = stored.flatMap(cellsOf);
    this.loose = stored.filter((attribute) => !this.cellFor(attribute));
    this.byColumn = new Map([this.id, ...this.cells].map((cell) => [cell.column, cell]));

    this.keys = new Map(
      schema.relationships.flatMap((relationship) => {
        const relation = relationAt(entity, placeOfMember(relationship));

        return relation?.isWithJoinColumn && !relationship.computed
          ? [[relationship, relation]]
          : [];
      }),
    );

    this.columns = entity.nonVirtualColumns.filter(
      (column) =>
        this.cellIn(column) ??
        !entity.childEntityMetadatas.some(({ target }) => target === column.target),
    );

    for (const column of this.columns) {
      // An empty default is rather what a constraint is there to keep out.
      const hasDefault = (column.default ?? '') !== '';

      if (isManaged(column) || !column.isInsert || hasDefault) {
        markGenerated(schema, this.pathOf(column));
      }
    }
  }

  cellFor({ kind, property }: Column): Cell | undefined {
    return kind === 'id' ? this.id : this.cells.find(({ member }) => member.property === property);
  }

  cellIn(column: ColumnMetadata): Cell | undefined {
    return this.byColumn.get(column);
  }

  /** The property that shows a column, or the dotted path to it in an embedded entity. */
  pathOf(column: ColumnMetadata): string {
    return this.cellIn(column)?.member.property ?? column.propertyPath;
  }

  /** Whether loading gives the entity this column. A listener may count on `select: false`. */
  isLoaded(column: ColumnMetadata): boolean {
    const member = this.cellIn(column)?.member;

    return (
      column.isSelect || (member !== undefined && !('writeOnly' in member && member.writeOnly))
    );
  }

  /** The member that a client would have to change to change this column. */
  memberIn(column: ColumnMetadata): IdSchema | FieldSchema | undefined {
    const [embedded] = column.embeddedMetadata?.parentPropertyNames ?? [];

    return (
      [...this.keys].find(([, { joinColumns }]) => joinColumns.includes(column))?.[0] ??
      this.cellIn(column)?.member ??
      this.loose.find(({ property }) => property === embedded)
    );
  }
}
