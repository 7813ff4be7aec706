import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { isBuiltInType, planOf, type ResourcePlan } from '@resourcery/core/internal';
import { ALL, branchesOf } from '@resourcery/store/internal';

import { EVERY_FIELD, type FieldTest } from '../authorize/field-tests';
import type { Exchange } from '../operate/exchange';
import { unguardedPaths } from '../operate/needs';
import type { Writers } from './resource-text';

/** What follows from a plan alone. */
interface Traits {
  /** Whether a row says all that its instance would, so that none has to be built. */
  readonly isPlain: boolean;
  /** The paths to load before the attributes are read. */
  readonly needs: readonly string[];
  readonly writers: Writers;
}

/** How one type is shown to one caller. */
export interface View extends Traits {
  readonly plan: ResourcePlan;
  readonly isReadable: FieldTest;
  /** What stands between the base and the id in a resource's URL. Absent if it cannot be read there. */
  readonly path: string | undefined;
  /** The to-ones whose linkage is simply the row's key: the caller may see all their targets. */
  readonly keys: ReadonlySet<RelationshipSchema>;
}

const traitsByPlan = new WeakMap<ResourcePlan, Traits>();

/** With no access rules, every caller has the same view. */
const openViews = new WeakMap<ResourcePlan, View>();

function traitsOf(plan: ResourcePlan): Traits {
  let traits = traitsByPlan.get(plan);

  if (!traits) {
    const { schema, attributes } = plan;
    const arePlain = attributes.every(
      ({ access, type }) => access.slot === access.property && isBuiltInType(type),
    );
    const unguarded = attributes.some(({ computed }) => computed) ? unguardedPaths(schema) : [];

    traits = {
      isPlain: arePlain && !schema.factories.restore,
      needs: [...attributes.flatMap(({ needs }) => needs), ...unguarded],
      writers: {},
    };
    traitsByPlan.set(plan, traits);
  }

  return traits;
}

function viewFor(
  { application }: Exchange,
  plan: ResourcePlan,
  isReadable: FieldTest,
  keys: ReadonlySet<RelationshipSchema>,
): View {
  const { segment, operations } = application.endpointOf(plan.schema);
  const traits = traitsOf(plan);

  return {
    plan,
    isPlain: traits.isPlain,
    needs: traits.needs,
    writers: traits.writers,
    isReadable,
    keys,
    path: operations.has('read') ? `/${segment}/` : undefined,
  };
}

function storedKeys({ unit }: Exchange, { relationships }: ResourcePlan): RelationshipSchema[] {
  return relationships.filter((relationship) => unit.layout.holdsKey(relationship));
}

async function restrictedView(
  exchange: Exchange,
  schema: Schema,
  chosen: ReadonlySet<string> | undefined,
): Promise<View> {
  const { access } = exchange;
  const isReadable = await access.readableFields(schema);
  const isShown = (field: FieldSchema): boolean =>
    isReadable(field) && (chosen?.has(field.name) ?? true);
  const plan = planOf(
    schema,
    isReadable === EVERY_FIELD
      ? chosen
      : new Set(schema.fields.filter(isShown).map(({ name }) => name)),
  );
  const keys = new Set(storedKeys(exchange, plan));

  for (const key of keys) {
    for (const target of branchesOf(key)) {
      if ((await access.scope(target, 'read')) !== ALL) keys.delete(key);
    }
  }

  return viewFor(exchange, plan, isReadable, keys);
}

/** The view of a type with the fields that the caller may read, or with the chosen ones among them. */
export function viewOf(
  exchange: Exchange,
  schema: Schema,
  chosen: ReadonlySet<string> | undefined,
): View | Promise<View> {
  if (!exchange.application.isOpen) return restrictedView(exchange, schema, chosen);

  const plan = planOf(schema, chosen);
  let view = openViews.get(plan);

  if (!view) {
    view = viewFor(exchange, plan, EVERY_FIELD, new Set(storedKeys(exchange, plan)));
    openViews.set(plan, view);
  }

  return view;
}
