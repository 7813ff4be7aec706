import type { Class, MemberName, RelationshipName } from '@resourcery/core';

import type { SqlSortKey } from '../compile/extensions';

type IndexKey<T> = MemberName<T> | `-${MemberName<T>}`;

/** The table behind a many-to-many, as seen from the class that is being mapped. */
export interface JoinMapping {
  readonly table: string;
  /** The column that holds this class's id. */
  readonly column: string;
  /** The column that holds the relative's id. */
  readonly targetColumn: string;
}

/** Where a class is stored. Whatever is left out keeps its default name. */
export interface MappingOptions<T extends object = object> {
  readonly table?: string;
  /** Columns by property. A to-one whose targets are in several tables has two. */
  readonly columns?: {
    readonly [Property in MemberName<T>]?: string | { readonly type: string; readonly id: string };
  };
  readonly joins?: { readonly [Property in RelationshipName<T>]?: JoinMapping };
  /** The column that tells the classes of a hierarchy apart. */
  readonly typeColumn?: string;
  /** The properties, or lists of them, that `createTables` indexes. A minus means descending. */
  readonly indexes?: readonly (IndexKey<T> | readonly IndexKey<T>[])[];
  readonly sortKeys?: Readonly<Record<string, SqlSortKey<T>>>;
}

/** A class and where it is stored. */
export interface Mapping extends MappingOptions {
  readonly resource: Class;
}

/** Says where a class is stored, in names that the compiler checks against the class. */
export function mapping<T extends object>(
  resource: Class<T>,
  options: MappingOptions<NoInfer<T>>,
): Mapping {
  return { ...(options as MappingOptions), resource };
}
