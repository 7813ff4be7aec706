import type { Class } from '@resourcery/core';
import {
  declarationsOn,
  lineageOf,
  ownDeclarations,
  type MemberDeclaration,
} from '@resourcery/core/internal';

import type { Place } from '../mapping/metadata';

/** The declaration of an id, an attribute or a relationship. */
export type Declaration = Extract<MemberDeclaration, { options: unknown }>;

/** Kept so that a class can be completed again, from another DataSource. */
const originals = new WeakMap<Declaration, Declaration>();

function declaredBy(model: Class): Declaration[] {
  return (ownDeclarations(model)?.members ?? []).filter((member) => 'options' in member);
}

/** What the application itself says of a class's members, by property. */
export function statedMembers(model: Class): Map<string, Declaration> {
  return new Map(
    lineageOf(model)
      .flatMap(declaredBy)
      .map((member) => [member.property, originals.get(member) ?? member]),
  );
}

/** Replaces a member's declaration for this class alone, since entities may share a base class. */
export function redeclare(model: Class, stated: Declaration, completed: Declaration): void {
  const own = declaredBy(model).find(({ property }) => property === stated.property);
  const original = { ...stated };

  if (own) Object.assign(own, completed);
  else declarationsOn(model).members.push(completed);

  originals.set(own ?? completed, original);
}

export function placeOfDeclaration({ property, options }: Declaration): Place {
  return { property, backing: options.backing };
}
