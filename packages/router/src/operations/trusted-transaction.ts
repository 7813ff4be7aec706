import type { Class, RelationshipSchema, Schema } from '@resourcery/core';
import { canonicalId } from '@resourcery/core/internal';
import type { Filter, Where } from '@resourcery/store';
import {
  filterFromWhere,
  loadPath,
  sortFromText,
  type Entry,
  type UnitOfWork,
} from '@resourcery/store/internal';

import { MutableQuery } from '../hooks/list-query';
import type { Application } from '../model/application';
import type { FindOptions, ListQuery, Transaction } from '../model/transaction';
import { loadForValidation, validate } from './validation';

/** The `Transaction` that the application's code gets. No rule or hook applies to it. */
export class TrustedTransaction implements Transaction {
  readonly #application: Application;
  readonly #unit: UnitOfWork;

  constructor(application: Application, unit: UnitOfWork) {
    this.#application = application;
    this.#unit = unit;
  }

  async find<T extends object>(
    resource: Class<T>,
    options: FindOptions | ListQuery = {},
  ): Promise<T[]> {
    const schema = this.#storedSchema(resource);
    const { offset, limit } = options;
    const {
      where = {},
      sort = '',
      lock,
    } = options instanceof MutableQuery ? {} : (options as FindOptions);

    if ([offset, limit].some((size = 0) => !Number.isSafeInteger(size) || size < 0)) {
      throw new TypeError('An offset or a limit must be a whole number from 0 up.');
    }

    const query =
      options instanceof MutableQuery
        ? { filter: options.filter, sort: options.sort }
        : {
            filter: this.#filter(schema, where),
            sort: sortFromText(schema, sort, this.#application.trustedQueryContext),
          };

    if (lock) this.#unit.upgrade('writes');

    const entries = await this.#unit.find({ ...query, schema, offset, limit, lock });

    return entries.map((entry) => entry.instance as T);
  }

  async count(resource: Class, where: Where | ListQuery = {}): Promise<number> {
    const schema = this.#storedSchema(resource);

    return this.#unit.count(
      schema,
      where instanceof MutableQuery ? where.filter : this.#filter(schema, where as Where),
    );
  }

  async get<T extends object>(
    resource: Class<T>,
    id: string | number | bigint,
    { lock }: FindOptions = {},
  ): Promise<T | undefined> {
    const schema = this.#storedSchema(resource);
    const canonical = canonicalId(schema.id, String(id));

    if (lock) this.#unit.upgrade('writes');

    const [entry] = canonical === undefined ? [] : await this.#unit.get(schema, [canonical], lock);

    return entry?.instance as T | undefined;
  }

  async load(instances: object, ...paths: string[]): Promise<void> {
    const entries = [instances].flat().map((instance) => this.#entryOf(instance));

    for (const path of paths) {
      if (entries[0]) checkPath(entries[0].schema.root.family, path);

      await loadPath(this.#unit, entries, path);
    }
  }

  async save<T extends object>(instance: T): Promise<T> {
    const schema = this.#storedSchema(instance);
    const known = this.#unit.entries.ofInstance(instance) && this.#entryOf(instance);

    if (known) await loadForValidation(this.#unit, known);

    await validate(schema, instance);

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

  #filter(schema: Schema, where: Where): Filter {
    return filterFromWhere(schema, where, this.#application.trustedQueryContext);
  }

  #storedSchema(resource: object): Schema {
    const schema = this.#unit.registry.get(resource);
    if (this.#application.endpointOf(schema).isStored) return schema;

    throw new TypeError(`${schema.model.name} has stored: false, so no transaction holds it.`);
  }

  #entryOf(instance: object): Entry {
    const entry = this.#unit.entries.ofInstance(instance);

    if (!entry || entry.isDeleted) {
      throw new TypeError(
        `This ${instance.constructor.name} was not read or saved in this transaction, or has been deleted.`,
      );
    }

    // The identity map releases its instances between two atomic operations.
    if (entry.existingInstance !== instance) {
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

/** The loader skips a step that a class lacks, as a polymorphic path needs it to. */
function checkPath(start: readonly Schema[], path: string): void {
  let schemas = start;

  for (const property of path.split('.')) {
    const found = schemas.flatMap(({ relationships }) =>
      relationships.filter((relationship) => relationship.property === property),
    );

    if (found.length === 0) {
      throw new TypeError(`${schemas[0]?.model.name} has no relationship "${property}".`);
    }

    schemas = found.flatMap(({ targets }) => targets);
  }
}
