import { escapeText, stringText } from '../documents/json';
import { identifyRelative, listRelatives } from '../instances/relatives';
import { UnloadedError } from '../instances/unloaded';
import { formatId } from '../schema/ids';
import type { RelationshipSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import { linkedValue, urlOf, type ResourceNode } from './graph';
import type { SerializeOptions } from './options';
import type { ResourcePlan } from './resource-plan';
import { attributePlaceholder, resourceTemplate, verbatim } from './resource-template';
import { compileTemplate, type CompiledTemplate, type Placeholder } from './template';
import { resourceObject, trimBase } from './write-objects';

/** A resource and its URL, escaped for JSON. */
type NodeWithUrl = ResourceNode & { readonly url: string };

function identifierTemplate({ type, id }: Schema): CompiledTemplate<object> {
  const from =
    id.access.form === 'method'
      ? (instance: object): unknown => id.access.get(instance)
      : [id.property];

  return compileTemplate([
    `{"type":${JSON.stringify(type)},"id":"`,
    { from, text: (value) => escapeText(formatId(id, value)) },
    '"}',
  ]);
}

/** Writes a relationship's linkage. Most relatives are of its first target, which has a fast path. */
function linkageWriter(relationship: RelationshipSchema): (value: unknown) => string {
  const [firstTarget] = relationship.targets;
  const writeFirstTarget = firstTarget && identifierTemplate(firstTarget);

  function identifierText(relative: object | null | undefined): string {
    if (writeFirstTarget && relative?.constructor === firstTarget.model) {
      return writeFirstTarget(relative) as string;
    }

    const { type, id } = identifyRelative(relationship, relative);

    return `{"type":${stringText(type)},"id":${stringText(id)}}`;
  }

  if (relationship.kind === 'to-one') {
    return (value) => (value === null ? 'null' : identifierText(value));
  }

  return (value) => {
    let text = '';

    for (const relative of listRelatives(relationship, value)) {
      text = text === '' ? identifierText(relative) : text + ',' + identifierText(relative);
    }

    return '[' + text + ']';
  };
}

function compile<Node extends ResourceNode>(
  plan: ResourcePlan,
  url: Placeholder<Node> | undefined,
): CompiledTemplate<Node> {
  const template = resourceTemplate<Node>(plan, {
    id: { from: ['id'], text: verbatim, quotesStrings: true },
    url,
    attribute: (attribute) => ({
      ...attributePlaceholder<Node>(attribute, ['instance'], ({ instance }) => instance),
      isRequired: true,
    }),

    relationship(relationship) {
      const text = linkageWriter(relationship);
      const read = (node: Node): unknown => linkedValue(node, relationship, url !== undefined);
      const isField = relationship.access.form === 'field';

      if (!url) {
        return [
          '"data":',
          { from: isField ? ['instance', relationship.property] : read, text, isRequired: true },
          '}',
        ];
      }

      return [
        {
          from: read,
          text: (value: unknown): string =>
            value === undefined ? '}}' : `},"data":${text(value)}}`,
        },
      ];
    },
  });

  return compileTemplate([...template, '}']);
}

function writeWithoutLinks(node: ResourceNode): string | undefined {
  try {
    return (node.plan.writerWithoutLinks ??= compile(node.plan, undefined))(node);
  } catch (error) {
    if (error instanceof UnloadedError) return undefined;
    throw error;
  }
}

function writeWithLinks(node: ResourceNode, baseUrl: string): string | undefined {
  const fill = (node.plan.writerWithLinks ??= compile<NodeWithUrl>(node.plan, {
    from: ['url'],
    text: verbatim,
  }) as CompiledTemplate<object>);
  const { plan, instance, id, followed } = node;

  return fill({ plan, instance, id, followed, url: escapeText(urlOf(node, baseUrl)) });
}

/**
 * The JSON text of one resource. The template cannot omit members, so a resource with an undefined
 * one goes through `JSON.stringify`.
 */
export function resourceText(node: ResourceNode, options: SerializeOptions): string {
  const baseUrl = trimBase(options.baseUrl);

  return (
    (baseUrl === undefined ? writeWithoutLinks(node) : writeWithLinks(node, baseUrl)) ??
    JSON.stringify(resourceObject(node, options))
  );
}
