import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { isBuiltInType, planOf, type ResourcePlan } from '@resourcery/core/internal';

import type { Application } from '../model/application';
import { unguardedPaths } from '../model/model-code';
import type { Access } from '../policy/access';
import { EVERY_FIELD, type FieldTest } from '../policy/field-rules';
import type { PlanDetails, View } from '../render/document-node';

const detailsByPlan = new WeakMap<ResourcePlan, PlanDetails>();

/** With no access rules, every caller has the same view. */
const unrestrictedViews = new WeakMap<ResourcePlan, View>();

function detailsOf(plan: ResourcePlan): PlanDetails {
  let details = detailsByPlan.get(plan);

  if (!details) {
    const { schema, attributes } = plan;
    const arePlain = attributes.every(
      ({ access, type }) => access.slot === access.property && isBuiltInType(type),
    );
    const unguarded = attributes.some(({ computed }) => computed) ? unguardedPaths(schema) : [];

    details = {
      isPlain: arePlain && !schema.factories.restore,
      needs: [...attributes.flatMap(({ needs }) => needs), ...unguarded],
      writers: {},
    };
    detailsByPlan.set(plan, details);
  }

  return details;
}

function viewFor(
  application: Application,
  plan: ResourcePlan,
  isReadable: FieldTest,
  foreignKeys: ReadonlySet<RelationshipSchema>,
): View {
  const { segment, operations } = application.endpointOf(plan.schema);
  const details = detailsOf(plan);

  return {
    plan,
    isPlain: details.isPlain,
    needs: details.needs,
    writers: details.writers,
    isReadable,
    foreignKeys,
    path: operations.has('read') ? `/${segment}/` : undefined,
  };
}

function foreignKeysOf(
  { store }: Application,
  { relationships }: ResourcePlan,
): RelationshipSchema[] {
  return relationships.filter((relationship) => store.layout.holdsKey(relationship));
}

async function restrictedView(
  access: Access,
  schema: Schema,
  chosen: ReadonlySet<string> | undefined,
): Promise<View> {
  const { application } = access;
  const isReadable = await access.readableFields(schema);
  const isShown = (field: FieldSchema): boolean =>
    isReadable(field) && (chosen?.has(field.name) ?? true);
  const plan = planOf(
    schema,
    isReadable === EVERY_FIELD
      ? chosen
      : new Set(schema.fields.filter(isShown).map(({ name }) => name)),
  );
  const foreignKeys = new Set(foreignKeysOf(application, plan));

  for (const foreignKey of foreignKeys) {
    if (!(await access.readsAllTargetsOf(foreignKey))) foreignKeys.delete(foreignKey);
  }

  return viewFor(application, plan, isReadable, foreignKeys);
}

/** The view of a type with the fields that the caller may read, or with the chosen ones among them. */
export function viewOf(
  access: Access,
  schema: Schema,
  chosen: ReadonlySet<string> | undefined,
): View | Promise<View> {
  const { application } = access;

  if (application.hasRules) return restrictedView(access, schema, chosen);

  const plan = planOf(schema, chosen);
  let view = unrestrictedViews.get(plan);

  if (!view) {
    view = viewFor(application, plan, EVERY_FIELD, new Set(foreignKeysOf(application, plan)));
    unrestrictedViews.set(plan, view);
  }

  return view;
}
