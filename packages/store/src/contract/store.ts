import type {
  Class,
  JsonValue,
  RelationshipSchema,
  ResourceIdentifier,
  Schema,
  TypeName,
} from '@resourcery/core';

import type { Filter } from '../query/filter';
import type { Position, Query, RelatedQuery } from '../query/query';
import type { Layout } from './layout';

/**
 * Values by property name. An attribute is in its JSON form. A foreign key is the relative's
 * identifier, with its concrete type, or `null`.
 */
export type Values = Readonly<Record<string, JsonValue | ResourceIdentifier>>;

/** One stored resource. A row must not be changed after the store has returned it. */
export interface Row {
  /** The concrete type. */
  readonly type: string;
  readonly id: string;
  /** Every stored attribute and foreign key of the concrete type. */
  readonly values: Values;
  /** The row's place in the order, when the query asked for it. */
  readonly position?: Position;
  /** For a store that builds instances itself. Gives a new one on each call. */
  readonly instantiate?: () => object;
  /** For a store that keeps more of an instance than its fields: whether any of that has changed. */
  readonly hasOtherChanges?: (instance: object) => boolean;
}

/** A relative, and the parent that it was found for. */
export interface RelatedRow {
  readonly parentId: string;
  readonly row: Row;
}

/** What is to be written to one row. */
export interface Write {
  /** The concrete type. */
  readonly schema: Schema;
  /** On insert, what has a value. On update, only what changed. */
  readonly values: Values;
  /** The instance whose state this is, where one has been built. Most stores ignore it. */
  readonly instance?: object;
}

/**
 * One request's access to the store. Calls may overlap. A session that writes is one transaction,
 * which no other session sees before `commit`. Failures that a client can act on are thrown as
 * `StoreError`. After a duplicate or any failed statement, the transaction can only be rolled back:
 * later calls fail, and so does `commit`.
 */
export interface Session {
  /** How many statements it has sent so far. */
  readonly statements: number;
  /** Whether writes that are started together keep their order and share a round trip. */
  readonly pipelines?: boolean;

  /** The rows of a type or its subclasses that a query asks for, in its order. */
  find(query: Query): Promise<readonly Row[]>;
  /** How many rows of a type or its subclasses pass a filter. */
  count(schema: Schema, filter: Filter): Promise<number>;
  /** The rows of a type or its subclasses that have these ids, in any order. */
  get(schema: Schema, ids: readonly string[], lock: boolean): Promise<readonly Row[]>;
  /** Each parent's relatives, in the query's order. */
  findRelated(query: RelatedQuery): Promise<readonly RelatedRow[]>;

  /** Inserts a row and returns it as stored. Without an id, the store generates the next number. */
  insert(id: string | undefined, write: Write): Promise<Row>;
  /** Updates a row and returns it as stored. */
  update(id: string, write: Write): Promise<Row>;
  /**
   * Keeps other sessions from referencing a row that is about to be deleted, and waits for those
   * that are doing so. A store needs this only if its row lock allows new references.
   */
  seal?(schema: Schema, id: string): Promise<void>;
  /** Deletes a row and its pairs in join tables. `onDelete` has already been applied. */
  delete(schema: Schema, id: string, instance?: object): Promise<void>;
  /** Adds pairs to the join behind a relationship. A pair that is already there is no error. */
  link(
    relationship: RelationshipSchema,
    id: string,
    target: Schema,
    targetIds: readonly string[],
  ): Promise<void>;
  /** Removes pairs from the join behind a relationship. A pair that is absent is no error. */
  unlink(
    relationship: RelationshipSchema,
    id: string,
    target: Schema,
    targetIds: readonly string[],
  ): Promise<void>;

  /** Ends the session. If this fails, nothing was written and nothing is left to release. */
  commit(): Promise<void>;
  /** Ends the session and undoes its writes. It never fails. */
  rollback(): Promise<void>;
}

/** What a session is for. */
export interface SessionOptions {
  /** A session that only reads needs no transaction. */
  readonly writes: boolean;
  /** Whether a read must see every committed write, and so cannot go to a replica. */
  readonly primary: boolean;
  /** The milliseconds that the session may spend in, or waiting for, the database. */
  readonly timeout: number;
}

/** Something that start-up found to be legal but probably wrong. */
export interface Warning {
  /** Names the kind of warning, for a handler that ignores some kinds. */
  readonly code: string;
  /** Says what is probably wrong, and the fix. */
  readonly message: string;
}

/** A store that has been opened for a set of schemas. */
export interface Connection {
  /** Where each relationship is kept. */
  readonly layout: Layout;
  /** The names of the application's own filter operators. */
  readonly operators?: ReadonlySet<string>;
  /** The type of one of the application's own sort keys, if it has one of this name. */
  readonly sortKeyType?: (schema: Schema, name: string) => TypeName | undefined;
  /**
   * The filter kinds and value types added after 0.1 that the store handles, as `filter:<kind>` and
   * `type:<name>`. Any other is a 400 or a start-up error. Unknown names are ignored.
   */
  readonly supports?: readonly string[];
  /** The filter kinds that the store cannot run. A request that needs one is refused with 400. */
  readonly unsupported?: readonly Filter['kind'][];
  /** What `open` found to be probably wrong. The router passes each to `onWarning`. */
  readonly warnings?: readonly Warning[];

  /** Starts the session of one request. */
  begin(options: SessionOptions): Session | Promise<Session>;
  /** Releases what `open` took. */
  close(): Promise<void>;
}

/** A place to keep resources. */
export interface Store {
  /** Runs before the classes are reflected, for a store that knows their types and inverses. */
  prepare?(classes: readonly Class[]): void | Promise<void>;
  /** Checks that the schemas can be stored, and throws a `ModelError` if not. */
  open(schemas: readonly Schema[]): Promise<Connection>;
}
