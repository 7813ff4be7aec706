import { getOrCreate } from '../cache';
import { IdMap } from '../documents/id-map';
import { listRelatives, schemaOfRelative } from '../instances/relatives';
import { UnloadedError } from '../instances/unloaded';
import { requireIdText } from '../schema/ids';
import type { RelationshipSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import type { SerializeOptions } from './options';
import type { ResourcePlan } from './resource-plan';
import {
  checkIncludable,
  fieldNamed,
  includeTreeOf,
  planForFieldsets,
  type IncludeTree,
} from './selection';

/** One resource of a document. */
export interface ResourceNode {
  readonly plan: ResourcePlan;
  readonly instance: object;
  readonly id: string;
  /** The relationships that an include path followed from here, with what they held. */
  followed: Map<RelationshipSchema, unknown> | undefined;
}

interface TypeIndex {
  readonly plan: ResourcePlan;
  readonly nodes: IdMap<ResourceNode>;
}

/** Finds the resources of one document, each once, however the instances point at each other. */
export class ResourceGraph {
  readonly primary: ResourceNode[] = [];
  readonly included: ResourceNode[] = [];

  private readonly types = new Map<Schema, TypeIndex>();
  private last: TypeIndex | undefined;

  constructor(
    schema: Schema,
    instances: Iterable<object>,
    private readonly options: SerializeOptions,
  ) {
    for (const instance of instances) {
      this.nodeOf(schemaOfPrimary(schema, instance), instance, this.primary);
    }

    if (options.include) this.follow(this.primary, includeTreeOf(schema, options.include));
  }

  private indexOf(schema: Schema): TypeIndex {
    return getOrCreate(this.types, schema, () => ({
      plan: planForFieldsets(schema, this.options.fields),
      nodes: new IdMap(),
    }));
  }

  private nodeOf(schema: Schema, instance: object, list: ResourceNode[]): ResourceNode {
    // Consecutive resources usually have the same type.
    const { plan, nodes } =
      this.last?.plan.schema === schema ? this.last : (this.last = this.indexOf(schema));
    const id = requireIdText(schema.id, instance);
    let node = nodes.get(id);

    if (!node) {
      node = { plan, instance, id, followed: undefined };
      nodes.set(id, node);
      list.push(node);
    }

    return node;
  }

  private follow(parents: readonly ResourceNode[], tree: IncludeTree): void {
    for (const [name, below] of tree) {
      const reached = below.size > 0 ? new Set<ResourceNode>() : undefined;
      let plan: ResourcePlan | undefined;
      let relationship: RelationshipSchema | undefined;

      for (const parent of parents) {
        if (parent.plan !== plan) {
          relationship = includedRelationship((plan = parent.plan).schema, name);
        }
        if (relationship) this.visit(parent, relationship, reached);
      }

      if (reached) this.follow([...reached], below);
    }
  }

  private visit(
    parent: ResourceNode,
    relationship: RelationshipSchema,
    reached: Set<ResourceNode> | undefined,
  ): void {
    const value = relationship.access.get(parent.instance);

    // The value is cached so that a getter runs only once. Without links, a plain field is just
    // read again.
    if (relationship.access.form !== 'field' || this.options.baseUrl !== undefined) {
      (parent.followed ??= new Map()).set(relationship, value);
    }

    for (const relative of listRelatives(relationship, value)) {
      const schema = schemaOfRelative(relationship, relative);
      if (!schema) continue;

      const node = this.nodeOf(schema, relative, this.included);
      reached?.add(node);
    }
  }
}

/** The relationship that an include path names on one type, if that type has it. */
function includedRelationship(schema: Schema, name: string): RelationshipSchema | undefined {
  const relationship = fieldNamed(schema, name);
  if (!relationship || relationship.kind === 'attribute') return undefined;

  // After a relationship with no declared target, the path could not be checked in advance.
  checkIncludable(relationship);

  return relationship;
}

/** The node for a document that has only one resource. */
export function singleNode(
  expected: Schema,
  instance: object,
  { fields }: SerializeOptions,
): ResourceNode {
  const schema = schemaOfPrimary(expected, instance);

  return {
    plan: planForFieldsets(schema, fields),
    instance,
    id: requireIdText(schema.id, instance),
    followed: undefined,
  };
}

/** A subclass's instance has its own type. Plain data is taken for the serializer's class. */
export function schemaOfPrimary(schema: Schema, instance: object): Schema {
  if (typeof instance !== 'object' || (instance as unknown) === null) {
    throw new TypeError(`Only an object can be serialized as ${schema.type}.`);
  }

  return schema.catalog.ofInstance(instance) ?? schema;
}

/** What a relationship's linkage should show, or `undefined` if it should have none. */
export function linkedValue(
  node: ResourceNode,
  relationship: RelationshipSchema,
  hasLinks: boolean,
): unknown {
  if (node.followed?.has(relationship)) return node.followed.get(relationship);
  if (hasLinks && relationship.kind === 'to-many' && !relationship.linkage) return undefined;

  try {
    return relationship.access.get(node.instance);
  } catch (error) {
    if (error instanceof UnloadedError) return undefined;
    throw error;
  }
}

function segmentOf(text: string): string {
  try {
    return encodeURIComponent(text);
  } catch {
    // Half of a surrogate pair has no UTF-8 form. `new URL` replaces it in the same way.
    return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'));
  }
}

/** A resource's URL. */
export function urlOf({ plan, id }: ResourceNode, baseUrl: string): string {
  return `${baseUrl}/${encodeURIComponent(plan.schema.type)}/${segmentOf(id)}`;
}
