import type { Class } from '@resourcery/core';
import { lineageOf, ownDeclarations, type MemberDeclaration } from '@resourcery/core/internal';

import type { PropertyLocation } from './entities';

/** The declaration of an id, an attribute or a relationship. */
export type Declaration = Extract<MemberDeclaration, { options: unknown }>;

/** What the application itself says of a class's members, by property. */
export function statedMembers(model: Class): Map<string, Declaration> {
  return new Map(
    lineageOf(model)
      .flatMap((ancestor) => ownDeclarations(ancestor)?.members ?? [])
      .filter((member) => 'options' in member)
      .map((member) => [member.property, member]),
  );
}

export function locationOfDeclaration({ property, options }: Declaration): PropertyLocation {
  return { property, backing: options.backing };
}
