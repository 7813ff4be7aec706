import type { RelationshipSchema, Schema, TypeName, ValueType } from '@resourcery/core';
import { planOf, VALUE_TYPES, type ResourcePlan } from '@resourcery/core/internal';
import { ALL, branchesOf } from '@resourcery/store/internal';

import { EVERY_FIELD, type FieldTest } from '../authorize/field-tests';
import type { Exchange } from '../operate/exchange';
import { unguardedPaths } from '../operate/needs';
import type { Limits } from '../setup/limits';

/** What follows from a plan alone. */
interface Traits {
  /** Whether a row says all that its instance would, so that none has to be built. */
  readonly isPlain: boolean;
  /** The paths to load before the attributes are read. */
  readonly needs: readonly string[];
}

/** How one type is shown to one caller. */
export interface View extends Traits {
  readonly plan: ResourcePlan;
  readonly isReadable: FieldTest;
  readonly limits: Limits;
  /** What a resource's URL starts with. Absent if the type cannot be read at a URL of its own. */
  readonly urlStart: string | undefined;
  /** The to-ones whose linkage is simply the row's key: the caller may see all their targets. */
  readonly keys: ReadonlySet<RelationshipSchema>;
}

const traitsByPlan = new WeakMap<ResourcePlan, Traits>();

function isPlainType(type: ValueType): boolean {
  return type === VALUE_TYPES[type.kind as TypeName];
}

function traitsOf(plan: ResourcePlan): Traits {
  let traits = traitsByPlan.get(plan);

  if (!traits) {
    const { schema, attributes } = plan;
    const arePlain = attributes.every(
      ({ access, type }) =>
        access.slot === access.property &&
        (isPlainType(type) || (type.kind === 'enum' && !type.decode)),
    );
    const unguarded = attributes.some(({ computed }) => computed) ? unguardedPaths(schema) : [];

    traits = {
      isPlain: arePlain && !schema.factories.restore,
      needs: [...attributes.flatMap(({ needs }) => needs), ...unguarded],
    };
    traitsByPlan.set(plan, traits);
  }

  return traits;
}

/** The view of a type with the fields that the caller may read, or with the chosen ones among them. */
export async function viewOf(
  exchange: Exchange,
  schema: Schema,
  chosen: ReadonlySet<string> | undefined,
): Promise<View> {
  const { application, access, unit, request } = exchange;
  const { segment, operations } = application.endpointOf(schema);
  const isReadable = await access.readableFields(schema);

  const names =
    isReadable === EVERY_FIELD
      ? chosen
      : new Set(
          schema.fields
            .filter((field) => isReadable(field) && (chosen?.has(field.name) ?? true))
            .map(({ name }) => name),
        );

  const plan = planOf(schema, names);
  const keys = new Set<RelationshipSchema>();

  for (const { relationship } of plan.relationships) {
    let isKey = unit.layout.holdsKey(relationship);

    for (const target of application.isOpen ? [] : branchesOf(relationship))
      isKey &&= (await access.scope(target, 'read')) === ALL;
    if (isKey) keys.add(relationship);
  }

  const { isPlain, needs } = traitsOf(plan);

  return {
    plan,
    isPlain,
    needs,
    isReadable,
    limits: application.limits,
    keys,
    urlStart: operations.has('read') ? `${request.base}/${segment}/` : undefined,
  };
}
