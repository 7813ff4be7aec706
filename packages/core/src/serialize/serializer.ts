import type { RelationshipName } from '../declare/names';
import { quote } from '../documents/json';
import type {
  Document,
  JsonObject,
  RelationshipObject,
  ResourceIdentifier,
  ResourceObject,
} from '../documents/types';
import { requireIdText } from '../schema/ids';
import type { Schema } from '../schema/schema';
import { singleNode, ResourceGraph, schemaOfPrimary, type ResourceNode } from './graph';
import type { SerializeOptions } from './options';
import { listText } from './resource-template';
import { fieldNamed, planForFieldsets } from './selection';
import { annotate, attributesObject, relationshipObject, resourceObject } from './write-objects';
import { resourceText } from './write-text';

function listOf(data: object | null): readonly object[] {
  return data === null ? [] : Array.isArray(data) ? (data as object[]) : [data];
}

/** Turns instances of one class into documents. Get one from `schema.serializer`. */
export class Serializer<T extends object = object> {
  /** @internal */
  constructor(private readonly schema: Schema) {}

  /** The document for an instance, a list or `null`. */
  serialize(data: readonly T[], options?: SerializeOptions<T>): Document<ResourceObject[]>;
  serialize(data: T, options?: SerializeOptions<T>): Document<ResourceObject>;
  serialize(data: T | null, options?: SerializeOptions<T>): Document<ResourceObject | null>;
  serialize(data: T | readonly T[] | null, options?: SerializeOptions<T>): Document;
  serialize(data: object | null, options: SerializeOptions = {}): Document {
    const graph = new ResourceGraph(this.schema, listOf(data), options);
    const write = (node: ResourceNode): ResourceObject => resourceObject(node, options);
    const primary = graph.primary.map(write);
    const document: Document = { data: Array.isArray(data) ? primary : (primary[0] ?? null) };

    if (options.include?.length) document.included = graph.included.map(write);

    return annotate(document, options);
  }

  /** The JSON text of what `serialize` gives, written without building the objects. */
  stringify(data: T | readonly T[] | null, options?: SerializeOptions<T>): string;
  stringify(data: T | readonly T[] | null, options: SerializeOptions = {}): string {
    if (options.resource ?? options.relationship) {
      return JSON.stringify(this.serialize(data, options as SerializeOptions<T>));
    }

    const write = (node: ResourceNode): string => resourceText(node, options);
    let text = '{"data":';

    if (Array.isArray(data) || options.include?.length) {
      const { primary, included } = new ResourceGraph(this.schema, listOf(data), options);

      text += Array.isArray(data) ? listText(primary, write) : (primary.map(write)[0] ?? 'null');
      if (options.include?.length) text += ',"included":' + listText(included, write);
    } else {
      text += data === null ? 'null' : write(singleNode(this.schema, data, options));
    }

    if (options.links) text += ',"links":' + JSON.stringify(options.links);
    if (options.meta) text += ',"meta":' + JSON.stringify(options.meta);

    return text + '}';
  }

  /** The resource object for an instance. `meta` and `links` are the resource's own. */
  resource(instance: T, options?: SerializeOptions<T>): ResourceObject;
  resource(instance: T, options: SerializeOptions = {}): ResourceObject {
    return annotate(resourceObject(this.nodeOf(instance, options), options), options);
  }

  /** The type and id of an instance. */
  identifier(instance: T): ResourceIdentifier {
    const { type, id } = schemaOfPrimary(this.schema, instance);

    return { type, id: requireIdText(id, instance) };
  }

  /** The attributes of an instance, which needs no id for this. */
  attributes(instance: T, options?: Pick<SerializeOptions<T>, 'fields'>): JsonObject;
  attributes(instance: T, options: SerializeOptions = {}): JsonObject {
    const plan = planForFieldsets(schemaOfPrimary(this.schema, instance), options.fields);

    return attributesObject(plan, instance);
  }

  /** One relationship of an instance, with linkage. `meta` and `links` are the relationship's own. */
  relationship(
    instance: T,
    name: RelationshipName<T>,
    options?: SerializeOptions<T>,
  ): RelationshipObject;
  relationship(instance: T, name: string, options: SerializeOptions = {}): RelationshipObject {
    const node = this.nodeOf(instance, options);
    const relationship = fieldNamed(node.plan.schema, name);

    if (!relationship || relationship.kind === 'attribute') {
      throw new TypeError(`${node.plan.schema.model.name} has no relationship ${quote(name)}.`);
    }

    (node.followed ??= new Map()).set(relationship, relationship.access.get(instance));

    return annotate(relationshipObject(node, relationship, options), options);
  }

  private nodeOf(instance: T, options: SerializeOptions): ResourceNode {
    return new ResourceGraph(this.schema, [instance], options).primary[0] as ResourceNode;
  }
}
