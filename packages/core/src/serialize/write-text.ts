import { stringText } from '../documents/json';
import { identifyRelative, listRelatives } from '../instances/relatives';
import type { RelationshipSchema } from '../schema/members';
import { linkedValue, urlOf, type ResourceNode } from './graph';
import { relationshipLinksText } from './resource-plan';

function identifierText(relationship: RelationshipSchema, relative: unknown): string {
  const { type, id } = identifyRelative(relationship, relative);

  return `{"type":${stringText(type)},"id":${stringText(id)}}`;
}

function linkageText(relationship: RelationshipSchema, value: unknown): string {
  if (relationship.kind === 'to-one') {
    return value === null ? 'null' : identifierText(relationship, value);
  }

  let text = '';

  for (const relative of listRelatives(relationship, value)) {
    text += (text && ',') + identifierText(relationship, relative);
  }

  return `[${text}]`;
}

/** The JSON text of one resource. The base URL must be escaped for JSON already. */
export function resourceText(node: ResourceNode, baseUrl: string | undefined): string {
  const { plan } = node;
  const url = baseUrl === undefined ? undefined : urlOf(node, baseUrl);

  let text = plan.opening + stringText(node.id) + plan.instanceText(node.instance);
  let hasRelationships = false;

  for (const member of plan.relationships) {
    const value = linkedValue(node, member.relationship, url !== undefined);
    if (value === undefined && url === undefined) continue;

    text += (hasRelationships ? ',' : ',"relationships":{') + member.opening;
    hasRelationships = true;

    if (url !== undefined)
      text += relationshipLinksText(member, url) + (value === undefined ? '' : ',');
    if (value !== undefined) text += '"data":' + linkageText(member.relationship, value);

    text += '}';
  }

  if (hasRelationships) text += '}';

  return text + (url === undefined ? '}' : `,"links":{"self":"${url}"}}`);
}

/** The JSON text of a list of resources. */
export function resourcesText(nodes: readonly ResourceNode[], baseUrl: string | undefined): string {
  return `[${nodes.map((node) => resourceText(node, baseUrl)).join(',')}]`;
}
