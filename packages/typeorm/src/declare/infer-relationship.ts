import type { ToManyOptions } from '@resourcery/core';
import type { RelationMetadata } from 'typeorm';

import { inverseOf, relationAt, statedMembers, type Declaration } from '../metadata/entities';

/** The other side's declaration, if the application exposes that side too. */
function statedInverseOf(relation: RelationMetadata): Declaration | undefined {
  const other = relation.inverseEntityMetadata;
  const inverse = inverseOf(relation);

  if (!inverse || typeof other.target !== 'function') return undefined;

  return [...statedMembers(other.target).values()].find(
    (member) => relationAt(other, member)?.propertyPath === inverse.propertyPath,
  );
}

/** What the foreign key would do, so that the API refuses and cascades where the database does. */
function onDeleteOf(relation: RelationMetadata, required: boolean): ToManyOptions['onDelete'] {
  if (relation.onDelete === 'CASCADE') return 'cascade';

  return relation.onDelete === 'SET NULL' && !required ? 'nullify' : 'restrict';
}

export function inferRelationship(
  relation: RelationMetadata,
  stated: ToManyOptions,
): ToManyOptions {
  const inverse = statedInverseOf(relation);
  const [foreignKey] = relation.isWithJoinColumn ? relation.joinColumns : [];

  const options: ToManyOptions = {
    inverse: inverse?.property,
    readOnly: !relation.persistenceEnabled,
  };

  if (!foreignKey) return options;

  const isNullable = relation.isNullable && foreignKey.isNullable;
  const isReadOnly = stated.readOnly ?? options.readOnly;
  const required =
    stated.required ?? !(isNullable || isReadOnly || foreignKey.default !== undefined);
  const inverseDecides = inverse && 'onDelete' in inverse.options && inverse.options.onDelete;

  return {
    ...options,
    required,
    immutable: !foreignKey.isUpdate && !isReadOnly,
    onDelete: inverseDecides ? undefined : onDeleteOf(relation, required),
  };
}
