import { escapeText, stringText } from '../documents/json';
import { identifyRelative, listRelatives } from '../instances/relatives';
import { UnloadedError } from '../instances/unloaded';
import { spellId } from '../schema/ids';
import type { RelationshipSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import { linkedValue, urlOf, type ResourceNode } from './graph';
import type { SerializeOptions } from './options';
import type { ResourcePlan } from './resource-plan';
import { attributeHole, resourceTemplate, verbatim } from './resource-template';
import { compileTemplate, type Filler, type Hole } from './template';
import { resourceObject, trimBase } from './write-objects';

/** A resource and its URL, escaped for JSON. */
type Located = ResourceNode & { readonly url: string };

function identifierFiller({ type, id }: Schema): Filler<object> {
  const from =
    id.access.form === 'method'
      ? (instance: object): unknown => id.access.get(instance)
      : [id.property];

  return compileTemplate([
    `{"type":${JSON.stringify(type)},"id":"`,
    { from, text: (value) => escapeText(spellId(id, value)) },
    '"}',
  ]);
}

/** Writes a relationship's linkage. Most relatives are of its first target, which has a fast path. */
function linkageWriter(relationship: RelationshipSchema): (value: unknown) => string {
  const [usual] = relationship.targets;
  const fillUsual = usual && identifierFiller(usual);

  function identifierText(relative: object | null | undefined): string {
    if (fillUsual && relative?.constructor === usual.model) return fillUsual(relative) as string;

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
  url: Hole<Node> | undefined,
): Filler<Node> {
  const template = resourceTemplate<Node>(plan, {
    id: { from: ['id'], text: verbatim, quotesStrings: true },
    url,
    attribute: (attribute) => ({
      ...attributeHole<Node>(attribute, ['instance'], ({ instance }) => instance),
      isNeeded: true,
    }),

    relationship(relationship) {
      const text = linkageWriter(relationship);
      const read = (node: Node): unknown => linkedValue(node, relationship, url !== undefined);
      const isField = relationship.access.form === 'field';

      if (!url) {
        return [
          '"data":',
          { from: isField ? ['instance', relationship.property] : read, text, isNeeded: true },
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

function fillBare(node: ResourceNode): string | undefined {
  try {
    return (node.plan.bareText ??= compile(node.plan, undefined))(node);
  } catch (error) {
    if (error instanceof UnloadedError) return undefined;
    throw error;
  }
}

function fillLinked(node: ResourceNode, baseUrl: string): string | undefined {
  const fill = (node.plan.linkedText ??= compile<Located>(node.plan, {
    from: ['url'],
    text: verbatim,
  }) as Filler<object>);
  const { plan, instance, id, followed } = node;

  return fill({ plan, instance, id, followed, url: escapeText(urlOf(node, baseUrl)) });
}

/** The JSON text of one resource. One that has members to leave out fits no template, and goes by way of its object. */
export function resourceText(node: ResourceNode, options: SerializeOptions): string {
  const baseUrl = trimBase(options.baseUrl);

  return (
    (baseUrl === undefined ? fillBare(node) : fillLinked(node, baseUrl)) ??
    JSON.stringify(resourceObject(node, options))
  );
}
