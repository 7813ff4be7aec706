import { inferredFor } from '../declare/inferred';
import type { Class } from '../declare/options';
import { refuseModelProblems } from '../errors/model-error';
import { Catalog } from './catalog';
import { checkGraph } from './check-graph';
import { ReflectionContext, Schema, type SchemaOptions } from './schema';

/** A checked graph of schemas. */
export class Registry {
  /** One for each class, in the order given. */
  readonly schemas: readonly Schema[];

  readonly #catalog: Catalog;
  readonly #byType: ReadonlyMap<string, Schema>;

  /** Reflects the classes. Throws one `ModelError` that lists every mistake in any of them. */
  constructor(classes: readonly Class[], options: SchemaOptions = {}) {
    const problems: string[] = [];

    this.#catalog = new Catalog(options);

    const context = new ReflectionContext(this.#catalog, problems, inferredFor(classes));

    this.schemas = [...new Set(classes)].map((model) => new Schema(model, context));
    this.#byType = new Map(this.schemas.map((schema) => [schema.type, schema]));

    refuseModelProblems([...problems, ...checkGraph(this.schemas)]);
  }

  /** The schema for a type name, a class or an instance, if it has one here. */
  find(type: string): Schema | undefined;
  find<T extends object>(classOrInstance: Class<T> | T): Schema<T> | undefined;
  find(key: string | object): Schema | undefined;
  find(key: string | object): Schema | undefined {
    if (typeof key === 'string') return this.#byType.get(key);

    return typeof key === 'function' ? this.#catalog.ofClass(key) : this.#catalog.ofInstance(key);
  }

  /** The schema for a type name, a class or an instance. Throws if it has none here. */
  get(type: string): Schema;
  get<T extends object>(classOrInstance: Class<T> | T): Schema<T>;
  get(key: string | object): Schema;
  get(key: string | object): Schema {
    const schema = this.find(key);
    if (schema) return schema;

    const name =
      typeof key === 'string'
        ? `"${key}"`
        : typeof key === 'function'
          ? key.name
          : key.constructor.name;

    throw new TypeError(`${name} is not among the resources. Add its class to the list.`);
  }
}
