import { stringText } from '../documents/json';
import { isSent, type AttributeSchema, type RelationshipSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import { compileAttributesText, type AttributesText } from './members-text';

/** Fieldsets can come from clients, so only this many are remembered for each type. */
const MOST_PLANS = 64;

/** The pieces of one relationship's text that never change. */
export interface RelationshipPlan {
  readonly relationship: RelationshipSchema;
  /** `"name":{` */
  readonly opening: string;
  /** The name as a segment of a URL. */
  readonly segment: string;
}

/** Everything about writing one type with one fieldset that can be worked out beforehand. */
export class ResourcePlan {
  /** `{"type":"posts","id":` */
  readonly opening: string;
  readonly attributes: readonly AttributeSchema[];
  readonly relationships: readonly RelationshipPlan[];

  #instanceText: AttributesText | undefined;
  #completeText: AttributesText | undefined;
  #storedText: AttributesText | undefined;

  constructor(
    readonly schema: Schema,
    fields: ReadonlySet<string> | undefined,
  ) {
    const isChosen = ({ name }: { name: string }): boolean => !fields || fields.has(name);

    this.opening = `{"type":${JSON.stringify(schema.type)},"id":`;
    this.attributes = schema.attributes.filter(isSent).filter(isChosen);

    this.relationships = schema.relationships.filter(isChosen).map((relationship) => ({
      relationship,
      opening: `${JSON.stringify(relationship.name)}:{`,
      segment: encodeURIComponent(relationship.name),
    }));
  }

  /** Writes the attributes of an instance, leaving out those that are undefined. */
  get instanceText(): AttributesText {
    return (this.#instanceText ??= this.#compileForInstances(false));
  }

  /** Writes every attribute of an instance, as a server does. */
  get completeText(): AttributesText {
    return (this.#completeText ??= this.#compileForInstances(true));
  }

  /** Writes the attributes from their JSON forms, keyed by property, with no instance at all. */
  get storedText(): AttributesText {
    return (this.#storedText ??= compileAttributesText(
      this.attributes.map(({ name, property }) => ({
        name,
        property,
        isAlwaysPresent: true,
        text: jsonText,
      })),
    ));
  }

  #compileForInstances(isAlwaysPresent: boolean): AttributesText {
    return compileAttributesText(
      this.attributes.map(({ name, property, access, type }) => ({
        name,
        property,
        read: access.form === 'method' ? (instance): unknown => access.get(instance) : undefined,
        isAlwaysPresent,
        text: type.text,
      })),
    );
  }
}

function jsonText(json: unknown): string {
  if (typeof json === 'string') return stringText(json);
  if (typeof json === 'number' && Number.isFinite(json)) return '' + json;

  return json === null ? 'null' : JSON.stringify(json);
}

const fullPlans = new WeakMap<Schema, ResourcePlan>();
const sparsePlans = new WeakMap<Schema, Map<string, ResourcePlan>>();

/** The plan for a type, with all its fields or only the named ones. */
export function planOf(schema: Schema, fields?: ReadonlySet<string>): ResourcePlan {
  if (!fields) {
    let plan = fullPlans.get(schema);
    if (!plan) fullPlans.set(schema, (plan = new ResourcePlan(schema, undefined)));

    return plan;
  }

  let plans = sparsePlans.get(schema);
  if (!plans) sparsePlans.set(schema, (plans = new Map<string, ResourcePlan>()));

  const key = [...fields].sort().join();
  let plan = plans.get(key);

  if (!plan) {
    if (plans.size >= MOST_PLANS) plans.delete(plans.keys().next().value as string);

    plans.set(key, (plan = new ResourcePlan(schema, fields)));
  }

  return plan;
}

/** The text of a relationship's `links` member. The resource's URL must need no JSON escaping. */
export function relationshipLinksText(
  { segment }: RelationshipPlan,
  url: string,
  more = '',
): string {
  return `"links":{"self":"${url}/relationships/${segment}","related":"${url}/${segment}"${more}}`;
}
