import type { AttributeSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { getOrCreate, placeOf, refuseModelProblems } from '@resourcery/core/internal';

import { branchesOf } from '../query/query-context';
import { checkStorable } from './check-storable';

/** The rows of one class and all its subclasses. */
export interface Table {
  readonly root: Schema;
  /** The stored attributes of the class and its subclasses, one for each property. */
  readonly attributes: readonly AttributeSchema[];
  /** The to-ones whose foreign key is in this table, one for each property. */
  readonly keys: readonly RelationshipSchema[];
}

/** A join table, behind a many-to-many or a to-many that has no inverse. */
export interface Join {
  /** `posts.tags>tags`: the owner's type, its property, and the members' type. */
  readonly name: string;
  readonly owner: Schema;
  readonly relationship: RelationshipSchema;
  readonly member: Schema;
  /** The members' relationship back to the owner, if they have one. */
  readonly inverse: RelationshipSchema | undefined;
}

/** Where the links of a relationship to one of its targets are kept. */
export type Storage =
  /** In the row that has the relationship. */
  | { readonly kind: 'key' }
  /** In the target's rows. */
  | { readonly kind: 'inverse'; readonly key: RelationshipSchema }
  | { readonly kind: 'join'; readonly join: Join; readonly side: 'owner' | 'member' };

const FOREIGN_KEY: Storage = { kind: 'key' };

function qualifiedName({ schema, property }: RelationshipSchema): string {
  return `${schema.root.type}.${property}`;
}

function onePerProperty<Member extends { property: string }>(members: readonly Member[]): Member[] {
  const seen = new Set<string>();

  return members.filter(({ property }) => !seen.has(property) && seen.add(property));
}

/** Maps a set of schemas to tables, foreign keys and join tables. */
export class Layout {
  readonly tables: readonly Table[];

  readonly #joins = new Map<string, Join>();
  readonly #storage = new Map<RelationshipSchema, Map<Schema, Storage>>();
  readonly #foreignKeys = new Set<RelationshipSchema>();
  readonly #referencingForeignKeys = new Map<Schema, RelationshipSchema[]>();
  readonly #prefersKey: (relationship: RelationshipSchema) => boolean;

  /** `prefersKey` says which side of a one-to-one has the foreign key, if the store knows. */
  constructor(
    readonly schemas: readonly Schema[],
    prefersKey: (relationship: RelationshipSchema) => boolean = () => false,
  ) {
    this.#prefersKey = prefersKey;

    refuseModelProblems(checkStorable(schemas));

    const relationships = schemas
      .flatMap((schema) => schema.relationships)
      .filter(({ computed }) => !computed);

    refuseModelProblems(relationships.flatMap((relationship) => this.#assignStorage(relationship)));

    this.tables = schemas
      .filter((schema) => schema.root === schema)
      .map((root) => ({
        root,
        attributes: onePerProperty(
          root.family.flatMap(({ attributes }) => attributes.filter(({ computed }) => !computed)),
        ),
        keys: onePerProperty(
          root.family.flatMap((schema) => schema.relationships.filter((one) => this.holdsKey(one))),
        ),
      }));
  }

  get joins(): Join[] {
    return [...this.#joins.values()];
  }

  /** Whether the relationship's foreign key is in its own table. */
  holdsKey(relationship: RelationshipSchema): boolean {
    return this.#foreignKeys.has(relationship);
  }

  /** Where a relationship keeps its links to one target. */
  storageOf(relationship: RelationshipSchema, target: Schema): Storage {
    const storage = this.#storage.get(relationship)?.get(target);
    if (!storage) {
      throw new TypeError(`${placeOf(relationship)} is not stored, or cannot hold ${target.type}.`);
    }

    return storage;
  }

  /** The foreign keys that can reference this type. An inherited one is listed only once. */
  keysPointingAt(schema: Schema): readonly RelationshipSchema[] {
    return this.#referencingForeignKeys.get(schema) ?? [];
  }

  #assignStorage(relationship: RelationshipSchema): string[] {
    const { schema, property, targets } = relationship;
    const storage = new Map(
      targets.map((target) => [target, this.#chooseStorage(relationship, target)]),
    );
    const foreignKeyTargets = targets.filter((target) => storage.get(target) === FOREIGN_KEY);

    this.#storage.set(relationship, storage);
    if (foreignKeyTargets.length === 0) return [];

    this.#foreignKeys.add(relationship);

    const isInherited = schema.root.family.some(
      (other) => other !== schema && other.family.includes(schema) && other.member(property),
    );

    for (const target of isInherited ? [] : foreignKeyTargets) {
      this.#referencingForeignKeys.set(target, [...this.keysPointingAt(target), relationship]);
    }

    return foreignKeyTargets.length === targets.length
      ? []
      : [
          `${placeOf(relationship)} would hold the foreign key for only some of its targets. Mark it required, or remove an inverse.`,
        ];
  }

  #chooseStorage(relationship: RelationshipSchema, target: Schema): Storage {
    const declared = relationship.inverseOn(target);
    const inverse = declared?.computed ? undefined : declared;

    if (relationship.kind === 'to-one') {
      return inverse?.kind === 'to-one' && !this.#ownsForeignKey(relationship, inverse)
        ? { kind: 'inverse', key: inverse }
        : FOREIGN_KEY;
    }

    if (inverse?.kind === 'to-one') return { kind: 'inverse', key: inverse };

    return inverse && qualifiedName(inverse) < qualifiedName(relationship)
      ? {
          kind: 'join',
          join: this.#join(inverse, relationship.schema, relationship),
          side: 'member',
        }
      : { kind: 'join', join: this.#join(relationship, target, inverse), side: 'owner' };
  }

  /** Decides which side of a one-to-one has the foreign key. Both sides reach the same answer. */
  #ownsForeignKey(one: RelationshipSchema, other: RelationshipSchema): boolean {
    const criteria: ((side: RelationshipSchema) => boolean)[] = [
      this.#prefersKey,
      (side): boolean => branchesOf(side).length > 1,
      (side): boolean => side.required,
      (side): boolean => side.onDelete !== undefined,
    ];

    const deciding = criteria.find((criterion) => criterion(one) !== criterion(other));

    return deciding ? deciding(one) : qualifiedName(one) <= qualifiedName(other);
  }

  #join(
    relationship: RelationshipSchema,
    target: Schema,
    inverse: RelationshipSchema | undefined,
  ): Join {
    const name = `${qualifiedName(relationship)}>${target.root.type}`;

    return getOrCreate(this.#joins, name, () => ({
      name,
      owner: relationship.schema.root,
      relationship,
      member: target.root,
      inverse,
    }));
  }
}
