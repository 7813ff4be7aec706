import type { Class, IncludePath, RelationshipName, RelationshipSchema } from '@resourcery/core';
import { canonicalId, Problems, validateInstance } from '@resourcery/core/internal';
import type { Where } from '@resourcery/store';
import {
  filterFromWhere,
  loadPath,
  sortFromText,
  type Entry,
  type UnitOfWork,
  type Vocabulary,
} from '@resourcery/store/internal';

import { loadForValidation } from '../operate/needs';

/** What `transaction.find` looks for. */
export interface FindOptions {
  where?: Where;
  /** Keys such as `'-createdAt,title'`. The id breaks ties. */
  sort?: string;
  offset?: number;
  limit?: number;
  /** Keeps other transactions from changing the rows until this one ends. */
  lock?: boolean;
}

/**
 * The request's own access to the store. It is the application speaking, so no scope, field rule or
 * hook applies. In a read, the first write begins a transaction.
 */
export interface Transaction {
  find<T extends object>(resource: Class<T>, options?: FindOptions): Promise<T[]>;
  count(resource: Class, where?: Where): Promise<number>;
  get<T extends object>(
    resource: Class<T>,
    id: string | number | bigint,
    options?: Pick<FindOptions, 'lock'>,
  ): Promise<T | undefined>;
  /** Loads relationships into instances, with one query for each step of each path. */
  load<T extends object>(
    instances: T | readonly T[],
    ...paths: IncludePath<NoInfer<T>>[]
  ): Promise<void>;
  /** Validates and stores a new or changed instance, with whatever else has changed. */
  save<T extends object>(instance: T): Promise<T>;
  delete(instance: object): Promise<void>;
  /** Adds to a relationship without loading it, or running an adder. */
  link<T extends object>(
    instance: T,
    relationship: RelationshipName<T>,
    members: readonly object[],
  ): Promise<void>;
  /** Removes from a relationship without loading it, or running a remover. */
  unlink<T extends object>(
    instance: T,
    relationship: RelationshipName<T>,
    members: readonly object[],
  ): Promise<void>;
  /** Sends the rest of this request's reads to the primary instead of a replica. */
  usePrimary(): void;
}

/** The `Transaction` over one unit of work. */
export class UnitTransaction implements Transaction {
  readonly #unit: UnitOfWork;
  readonly #vocabulary: Vocabulary;

  constructor(unit: UnitOfWork, vocabulary: Vocabulary) {
    this.#unit = unit;
    this.#vocabulary = vocabulary;
  }

  async find<T extends object>(
    resource: Class<T>,
    { where = {}, sort = '', ...rest }: FindOptions = {},
  ): Promise<T[]> {
    const schema = this.#unit.registry.get(resource);

    if (rest.lock) this.#unit.upgrade('writes');

    const entries = await this.#unit.find({
      ...rest,
      schema,
      filter: filterFromWhere(schema, where, this.#vocabulary),
      sort: sortFromText(schema, sort, this.#vocabulary),
    });

    return entries.map((entry) => entry.instance as T);
  }

  async count(resource: Class, where: Where = {}): Promise<number> {
    const schema = this.#unit.registry.get(resource);

    return this.#unit.count(schema, filterFromWhere(schema, where, this.#vocabulary));
  }

  async get<T extends object>(
    resource: Class<T>,
    id: string | number | bigint,
    { lock }: FindOptions = {},
  ): Promise<T | undefined> {
    const schema = this.#unit.registry.get(resource);
    const canonical = canonicalId(schema.id, String(id));

    if (lock) this.#unit.upgrade('writes');

    const [entry] = canonical === undefined ? [] : await this.#unit.get(schema, [canonical], lock);

    return entry?.instance as T | undefined;
  }

  async load(instances: object, ...paths: string[]): Promise<void> {
    const entries = [instances].flat().map((instance) => this.#entryOf(instance));

    for (const path of paths) {
      for (const entry of entries.slice(0, 1)) relationshipOf(entry, path.split('.')[0] ?? '');

      await loadPath(this.#unit, entries, path);
    }
  }

  async save<T extends object>(instance: T): Promise<T> {
    const schema = this.#unit.registry.get(instance);
    const known = this.#unit.entries.ofInstance(instance) && this.#entryOf(instance);
    const problems = new Problems();

    if (known) await loadForValidation(this.#unit, known);

    await validateInstance(schema, instance, problems);
    problems.throwIfAny();

    if (!known) this.#unit.add(instance);

    await this.#unit.flush();

    return instance;
  }

  async delete(instance: object): Promise<void> {
    const entry = this.#entryOf(instance);

    await this.#unit.flush();
    await this.#unit.remove(entry);
  }

  link(instance: object, relationship: string, members: readonly object[]): Promise<void> {
    return this.#relink('link', instance, relationship, members);
  }

  unlink(instance: object, relationship: string, members: readonly object[]): Promise<void> {
    return this.#relink('unlink', instance, relationship, members);
  }

  usePrimary(): void {
    this.#unit.upgrade('primary');
  }

  async #relink(
    action: 'link' | 'unlink',
    instance: object,
    property: string,
    members: readonly object[],
  ): Promise<void> {
    const entry = this.#entryOf(instance);

    await this.#unit[action](
      entry,
      relationshipOf(entry, property),
      members.map((member) => this.#entryOf(member)),
    );
    await this.#unit.flush();
  }

  #entryOf(instance: object): Entry {
    const entry = this.#unit.entries.ofInstance(instance);

    if (!entry || entry.isDeleted) {
      throw new TypeError(
        `This ${instance.constructor.name} was not read or saved in this transaction, or has been deleted.`,
      );
    }

    // It may have been let go between two atomic operations.
    if (entry.built !== instance) {
      entry.loaded = undefined;
      this.#unit.entries.track(entry, instance);
    }

    return entry;
  }
}

function relationshipOf({ schema }: Entry, property: string): RelationshipSchema {
  const member = schema.member(property);
  if (member?.kind === 'to-one' || member?.kind === 'to-many') return member;

  throw new TypeError(`${schema.model.name} has no relationship "${property}".`);
}
