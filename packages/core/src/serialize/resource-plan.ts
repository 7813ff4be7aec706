import { getOrCreate, memoize } from '../cache';
import { isSerialized, type AttributeSchema, type RelationshipSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import type { ResourceNode } from './graph';
import type { CompiledTemplate } from './template';

/** Fieldsets can come from clients, so only this many are remembered for each type. */
const MAX_CACHED_PLANS = 64;

/** The fields of one type that a document shows. */
export class ResourcePlan {
  readonly attributes: readonly AttributeSchema[];
  readonly relationships: readonly RelationshipSchema[];

  /** The serializer's writers, without and with links, each compiled on first use. */
  writerWithoutLinks: CompiledTemplate<ResourceNode> | undefined;
  writerWithLinks: CompiledTemplate<object> | undefined;

  constructor(
    readonly schema: Schema,
    fields: ReadonlySet<string> | undefined,
  ) {
    const isChosen = ({ name }: { name: string }): boolean => !fields || fields.has(name);

    this.attributes = schema.attributes.filter(isSerialized).filter(isChosen);
    this.relationships = schema.relationships.filter(isChosen);
  }
}

const fullPlanOf = memoize((schema: Schema) => new ResourcePlan(schema, undefined));
const sparsePlansOf = memoize<Schema, Map<string, ResourcePlan>>(() => new Map());

/** The plan for a type, with all its fields or only the named ones. */
export function planOf(schema: Schema, fields?: ReadonlySet<string>): ResourcePlan {
  if (!fields) return fullPlanOf(schema);

  const plans = sparsePlansOf(schema);

  return getOrCreate(plans, [...fields].sort().join(), () => {
    if (plans.size >= MAX_CACHED_PLANS) plans.delete(plans.keys().next().value as string);

    return new ResourcePlan(schema, fields);
  });
}
