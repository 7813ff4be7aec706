import { Registry } from '@resourcery/core';
import { Layout } from '@resourcery/store';
import { EntitySchema } from 'typeorm';

const TYPES = {
  integer: 'bigint',
  number: 'double precision',
  boolean: 'boolean',
  date: 'date',
  uuid: 'uuid',
  bigint: 'bigint',
  json: 'json',
  object: 'json',
};

function columnOf(type, database, isIndexed = false) {
  // MariaDB cannot index a whole text column.
  if (database === 'mariadb' && isIndexed && ['string', 'decimal'].includes(type.kind)) {
    return { type: 'varchar', length: 255, collation: 'utf8mb4_nopad_bin' };
  }

  switch (type.kind) {
    case 'string':
      return { type: database === 'mariadb' ? 'longtext' : 'text' };
    case 'datetime':
      return database === 'postgres'
        ? { type: 'timestamptz' }
        : { type: 'datetime', ...(database === 'mariadb' && { precision: 6 }) };
    case 'decimal':
      return { type: database === 'postgres' ? 'numeric' : 'text' };
    case 'enum':
      return { type: 'simple-enum', enum: type.values };
    case 'array':
      // TypeORM cannot write a PostgreSQL array of JSON values.
      return database !== 'postgres' || ['json', 'object'].includes(type.element.kind)
        ? { type: 'json' }
        : { ...columnOf(type.element, database), array: true };
    default:
      return { type: TYPES[type.kind] };
  }
}

function idColumnOf({ type, generate, client }, database) {
  if (generate === 'increment') {
    return {
      type: database === 'sqlite' ? 'integer' : 'bigint',
      primary: true,
      generated: 'increment',
    };
  }

  if (type.kind === 'uuid') return { type: 'uuid', primary: true, generated: 'uuid' };

  // Without a default, the store would take it that clients must choose the id.
  return {
    ...columnOf(type, database, true),
    primary: true,
    default: client === 'required' ? undefined : '',
  };
}

function relationOf(layout, relationship) {
  const [target] = relationship.targets;
  const inverse = relationship.inverseOn(target);
  const storage = layout.storageOf(relationship, target);
  const isSymmetric = inverse === relationship;
  const common = {
    target: () => target.model,
    inverseSide: isSymmetric ? undefined : inverse?.property,
  };

  if (storage.kind === 'join') {
    const joinTable = storage.side === 'owner' || undefined;

    return { ...common, type: 'many-to-many', joinTable };
  }

  if (relationship.kind === 'to-many') return { ...common, type: 'one-to-many' };
  if (storage.kind === 'inverse') return { ...common, type: 'one-to-one' };

  return {
    ...common,
    type: inverse?.kind === 'to-one' ? 'one-to-one' : 'many-to-one',
    joinColumn: true,
    // TypeORM refuses a relation to its own table that is not nullable.
    nullable: !relationship.required || target.root === relationship.schema.root,
    onDelete: relationship.required ? 'RESTRICT' : 'SET NULL',
  };
}

/** The entities that an application would write for classes whose decorators say everything. */
export const entitySchemasFor = (classes, database) =>
  entitySchemasOf(new Registry(classes).schemas, database);

/** TypeORM calls each constructor without arguments, and refuses a relation that starts as an array. */
export const upsetsTypeorm = (model) =>
  model.length > 0 || Object.values(new model()).some(Array.isArray);

export function entitySchemasOf(schemas, database) {
  const layout = new Layout(schemas);

  return schemas.map((schema) => {
    const parent = schemas.find(({ model }) => model === Object.getPrototypeOf(schema.model));
    const isOwn = ({ property, computed }) => !computed && !parent?.member(property);
    const slotOf = ({ property, access }) => access.slot ?? property;

    const columns = schema.attributes.filter(isOwn).map((attribute) => [
      slotOf(attribute),
      {
        ...columnOf(attribute.type, database, attribute.unique),
        nullable: attribute.nullable,
        unique: attribute.unique,
      },
    ]);

    if (!parent) columns.push([slotOf(schema.id), idColumnOf(schema.id, database)]);

    return new EntitySchema({
      name: schema.model.name,
      target: schema.model,
      type: parent ? 'entity-child' : 'regular',
      inheritance:
        !parent && schema.family.length > 1
          ? { column: { name: 'kind', type: 'text' } }
          : undefined,
      columns: Object.fromEntries(columns),
      relations: Object.fromEntries(
        schema.relationships.filter(isOwn).map((one) => [slotOf(one), relationOf(layout, one)]),
      ),
    });
  });
}
