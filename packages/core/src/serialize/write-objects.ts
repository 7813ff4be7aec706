import type { JsonObject, Linkage, RelationshipObject, ResourceObject } from '../documents/types';
import { identifyRelative, listRelatives } from '../instances/relatives';
import type { RelationshipSchema } from '../schema/members';
import { linkedValue, urlOf, type ResourceNode } from './graph';
import type { Annotations, SerializeOptions } from './options';
import type { ResourcePlan } from './resource-plan';

/** A base URL that a path can be joined to. */
export function trimBase(baseUrl: string | undefined): string | undefined {
  return baseUrl?.endsWith('/') ? baseUrl.slice(0, -1) : baseUrl;
}

/** Adds an application's links and meta to a part of a document. */
export function annotate<Part extends Annotations>(
  part: Part,
  annotations: Annotations | undefined,
): Part {
  if (annotations?.links) part.links = { ...part.links, ...annotations.links };
  if (annotations?.meta) part.meta = annotations.meta;

  return part;
}

/** The attributes of an instance. Those that are undefined are left out. */
export function attributesObject(plan: ResourcePlan, instance: object): JsonObject {
  const attributes: JsonObject = {};

  for (const { name, access, type } of plan.attributes) {
    const value = access.get(instance);

    if (value !== undefined) attributes[name] = type.encode(value);
  }

  return attributes;
}

function linkageOf(relationship: RelationshipSchema, value: unknown): Linkage {
  const identifiers = listRelatives(relationship, value).map((relative) =>
    identifyRelative(relationship, relative),
  );

  return relationship.kind === 'to-many' ? identifiers : (identifiers[0] ?? null);
}

/** One relationship of a resource. It is empty if there is nothing to say. */
export function relationshipObject(
  node: ResourceNode,
  relationship: RelationshipSchema,
  options: SerializeOptions,
): RelationshipObject {
  const baseUrl = trimBase(options.baseUrl);
  const value = linkedValue(node, relationship, baseUrl !== undefined);
  const result: RelationshipObject = {};

  if (baseUrl !== undefined) {
    const url = urlOf(node, baseUrl);
    const segment = encodeURIComponent(relationship.name);

    result.links = { self: `${url}/relationships/${segment}`, related: `${url}/${segment}` };
  }

  if (value !== undefined) result.data = linkageOf(relationship, value);

  return annotate(result, options.relationship?.(node.instance, relationship.name));
}

/** One resource of a document. */
export function resourceObject(node: ResourceNode, options: SerializeOptions): ResourceObject {
  const { plan, instance, id } = node;
  const baseUrl = trimBase(options.baseUrl);
  const resource: ResourceObject = { type: plan.schema.type, id };
  const attributes = attributesObject(plan, instance);

  if (Object.keys(attributes).length > 0) resource.attributes = attributes;

  for (const relationship of plan.relationships) {
    const member = relationshipObject(node, relationship, options);

    if (Object.keys(member).length > 0) (resource.relationships ??= {})[relationship.name] = member;
  }

  if (baseUrl !== undefined) resource.links = { self: urlOf(node, baseUrl) };

  return annotate(resource, options.resource?.(instance));
}
