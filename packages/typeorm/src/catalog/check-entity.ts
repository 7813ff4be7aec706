import type { AttributeSchema, Schema } from '@resourcery/core';
import { placeOf } from '@resourcery/core/internal';
import { storedKindOf } from '@resourcery/sql/internal';
import type { Column } from '@resourcery/store';
import type { DataSource, EntityMetadata } from 'typeorm';

import { COLUMN_KINDS, kindOf, typeNameOf } from '../metadata/column-kinds';
import { columnAt, entityOf, type ColumnMetadata } from '../metadata/entities';

function* checkType(member: Column, column: ColumnMetadata): Iterable<string> {
  const type = column.isArray ? member.type.element : member.type;
  const fits = type && COLUMN_KINDS[storedKindOf(type)].includes(kindOf(column));

  if (!fits && !column.transformer) {
    yield `${placeOf(member)} has the type ${member.type.kind}, which its ${typeNameOf(column)}${column.isArray ? '[]' : ''} column cannot keep. Leave the type out, or give the column a transformer.`;
  }
}

function* checkId({ id, model }: Schema, entity: EntityMetadata): Iterable<string> {
  const column = columnAt(entity, id);

  if (entity.hasMultiplePrimaryKeys) {
    yield `${model.name} has a composite primary key, and a resource has one id. Give it a single primary column, and make the old key unique.`;
  } else if (!column?.isPrimary) {
    yield `${placeOf(id)} is not the primary column. Put @IdAttribute() on the property that is.`;
  } else if (column.transformer) {
    yield `${placeOf(id)} has a transformer, which an id cannot have. Remove it, or convert the id in a getter of another name.`;
  } else {
    yield* checkType(id, column);
  }
}

function* checkAttribute(attribute: AttributeSchema, entity: EntityMetadata): Iterable<string> {
  const { property, access, readOnly, writeOnly, sortable, filterable } = attribute;
  const column = columnAt(entity, attribute);
  const place = placeOf(attribute);

  if (column) {
    yield* checkType(attribute, column);

    return;
  }

  const isEmbedded = entity.embeddeds.some(({ propertyName }) => propertyName === property);
  const relationId = entity.relationIds.find(({ propertyName }) => propertyName === property);

  if (relationId && !relationId.relation.isWithJoinColumn) {
    yield `${place} is the @RelationId of a relation whose foreign key is in another table, and is not loaded. Expose the relation instead.`;
  } else if (!isEmbedded && !readOnly && !writeOnly && !access.hasSetter) {
    yield `${place} has no column, so a client's value would be lost. Add @Column(), or mark it readOnly or writeOnly if a listener looks after it.`;
  } else if (sortable || filterable) {
    yield `${place} has no column to compare. Remove sortable and filterable, or use @VirtualColumn().`;
  }
}

/** What keeps a class and its attributes from being served from its entity. */
export function* checkEntity(schema: Schema, dataSource: DataSource): Iterable<string> {
  const { model, root } = schema;
  const entity = entityOf(dataSource, model);

  if (!entity) {
    yield `${model.name} is not an entity of the DataSource. Add it to entities, or remove it from the resources.`;

    return;
  }

  if (root !== schema && entityOf(dataSource, root.model)?.tablePath !== entity.tablePath) {
    yield `${model.name} extends the resource ${root.model.name} but has a table of its own. Use @TableInheritance and @ChildEntity, or move what they share to a class that is not a resource.`;
  }

  if (entity.treeType && entity.treeType !== 'adjacency-list') {
    yield `${model.name} is a ${entity.treeType} tree, which the store would not keep up to date. Use a plain @ManyToOne to the parent.`;
  }

  for (const column of entity.columns) {
    if (dataSource.driver.spatialTypes.includes(column.type) && column.isSelect) {
      yield `${model.name}.${column.propertyPath} is a spatial column, which the store cannot load. Give it select: false.`;
    }
  }

  yield* checkId(schema, entity);

  for (const attribute of schema.attributes) {
    if (!attribute.computed) yield* checkAttribute(attribute, entity);
  }
}
