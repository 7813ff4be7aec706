import type { AttributeSchema, RelationshipSchema } from '../schema/members';
import { isBuiltInType } from '../values/resolve-type';
import type { ResourcePlan } from './resource-plan';
import type { Hole, Template } from './template';

/** Where the changing parts of a resource object come from. */
export interface ResourceHoles<Source> {
  readonly id: Hole<Source>;
  /** The resource's URL, in text that needs no escaping. Without it there are no links. */
  readonly url: Hole<Source> | undefined;
  attribute(attribute: AttributeSchema): Hole<Source>;
  /** What follows the relationship's `related` link, or else its opening brace, up to its end. */
  relationship(relationship: RelationshipSchema): Template<Source>;
}

/** How many resources are joined at a time. */
const CHUNK = 64;

/** Text that is ready as it is. */
export function verbatim(text: string): string {
  return text;
}

/** The hole for an attribute of the instance that `path` leads to. */
export function attributeHole<Source>(
  { access, property, type }: AttributeSchema,
  path: readonly string[],
  instanceOf: (source: Source) => object,
): Hole<Source> {
  return {
    from:
      access.form === 'method'
        ? (source): unknown => access.get(instanceOf(source))
        : [...path, property],
    text: type.text,
    quotesStrings: isBuiltInType(type),
  };
}

function objectOf<Source>(
  name: string,
  members: readonly (readonly [string, Template<Source>])[],
): Template<Source> {
  const parts = members.flatMap(([key, value], index) => [
    `${index > 0 ? ',' : ''}${JSON.stringify(key)}:`,
    ...value,
  ]);

  return members.length === 0 ? [] : [`,"${name}":{`, ...parts, '}'];
}

/** The template of a resource object, without its closing brace. */
export function resourceTemplate<Source>(
  {
    schema,
    attributes,
    relationships,
  }: Pick<ResourcePlan, 'schema' | 'attributes' | 'relationships'>,
  holes: ResourceHoles<Source>,
): Template<Source> {
  const { id, url } = holes;

  const opening = ({ name }: RelationshipSchema): Template<Source> => {
    const segment = encodeURIComponent(name);

    return url
      ? ['{"links":{"self":"', url, `/relationships/${segment}","related":"`, url, `/${segment}"`]
      : ['{'];
  };

  return [
    `{"type":${JSON.stringify(schema.type)},"id":`,
    id,
    ...objectOf(
      'attributes',
      attributes.map((one) => [one.name, [holes.attribute(one)]]),
    ),
    ...objectOf(
      'relationships',
      relationships.map((one) => [one.name, [...opening(one), ...holes.relationship(one)]]),
    ),
    ...(url ? [',"links":{"self":"', url, '"}'] : []),
  ];
}

/**
 * The JSON text of a list. Joining flattens the items' many small pieces, and doing it in chunks
 * lets them die young instead of being copied by each garbage collection.
 */
export function listText<Item>(
  items: readonly Item[],
  write: (item: Item, index: number) => string,
): string {
  let text = '[';

  for (let start = 0; start < items.length; start += CHUNK) {
    const chunk = items
      .slice(start, start + CHUNK)
      .map((item, index) => write(item, start + index));

    text += (start > 0 ? ',' : '') + chunk.join(',');
  }

  return text + ']';
}
