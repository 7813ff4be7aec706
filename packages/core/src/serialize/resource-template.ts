import type { AttributeSchema, RelationshipSchema } from '../schema/members';
import { isBuiltInType } from '../values/resolve-type';
import type { ResourcePlan } from './resource-plan';
import type { Placeholder, Template } from './template';

/** Where the changing parts of a resource object come from. */
export interface ResourcePlaceholders<Source> {
  readonly id: Placeholder<Source>;
  /** The resource's URL, in text that needs no escaping. Without it there are no links. */
  readonly url: Placeholder<Source> | undefined;
  attribute(attribute: AttributeSchema): Placeholder<Source>;
  /** What follows the relationship's `related` link, or else its opening brace, up to its end. */
  relationship(relationship: RelationshipSchema): Template<Source>;
}

/** How many resources are joined at a time. */
const CHUNK_SIZE = 64;

/** Returns text that needs no escaping. */
export function verbatim(text: string): string {
  return text;
}

/** The placeholder for an attribute of the instance that `path` leads to. */
export function attributePlaceholder<Source>(
  { access, property, type }: AttributeSchema,
  path: readonly string[],
  instanceOf: (source: Source) => object,
): Placeholder<Source> {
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
  placeholders: ResourcePlaceholders<Source>,
): Template<Source> {
  const { id, url } = placeholders;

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
      attributes.map((one) => [one.name, [placeholders.attribute(one)]]),
    ),
    ...objectOf(
      'relationships',
      relationships.map((one) => [one.name, [...opening(one), ...placeholders.relationship(one)]]),
    ),
    ...(url ? [',"links":{"self":"', url, '"}'] : []),
  ];
}

/**
 * The JSON text of a list. Joining flattens the items' many small strings. Doing it in chunks frees
 * them early, so that each garbage collection does not have to copy them.
 */
export function listText<Item>(
  items: readonly Item[],
  write: (item: Item, index: number) => string,
): string {
  let text = '[';

  for (let start = 0; start < items.length; start += CHUNK_SIZE) {
    const chunk = items
      .slice(start, start + CHUNK_SIZE)
      .map((item, index) => write(item, start + index));

    text += (start > 0 ? ',' : '') + chunk.join(',');
  }

  return text + ']';
}
