import type { Class } from '@resourcery/core';
import { recordInferred } from '@resourcery/core/internal';
import type { DataSource, EntityMetadata } from 'typeorm';

import {
  columnAt,
  entityOf,
  relationAt,
  statedMembers,
  type Declaration,
} from '../metadata/entities';
import { inferAttribute, inferId, inferWithoutColumn } from './infer-columns';
import { inferRelationship } from './infer-relationship';

/** Lays the stated options over the inferred ones. An option that is `undefined` states nothing. */
function over<Options extends object>(stated: Options, inferred: Options): Options {
  const given = Object.entries(stated).filter(([, value]) => value !== undefined);

  return { ...inferred, ...Object.fromEntries(given) };
}

function completed(entity: EntityMetadata, stated: Declaration): Declaration {
  const column = columnAt(entity, stated);

  if (stated.kind === 'id') {
    return { ...stated, options: over(stated.options, column ? inferId(column, stated) : {}) };
  }

  if (stated.kind === 'attribute') {
    const inferred = column
      ? inferAttribute(entity, column, stated)
      : inferWithoutColumn(entity, stated);

    return { ...stated, options: over(stated.options, inferred) };
  }

  const relation = relationAt(entity, stated);
  if (!relation) return stated;

  const { target } = relation.inverseEntityMetadata;

  return {
    ...stated,
    target: stated.target ?? (typeof target === 'function' ? (): Class => target : undefined),
    options: over(stated.options, inferRelationship(relation, stated.options)),
  };
}

/** Fills in what the entities' metadata knows, wherever the application has not said otherwise. */
export function completeDeclarations(dataSource: DataSource, classes: readonly Class[]): void {
  const inferred = new Map<Class, Declaration[]>();

  for (const model of classes) {
    const entity = entityOf(dataSource, model);

    if (entity) {
      inferred.set(
        model,
        Array.from(statedMembers(model).values(), (stated) => completed(entity, stated)),
      );
    }
  }

  recordInferred(classes, inferred);
}
