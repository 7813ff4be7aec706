import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { isBuiltInType, planOf, type ResourcePlan } from '@resourcery/core/internal';

import type { Application } from '../model/application';
import { unguardedPaths } from '../model/model-code';
import type { Access } from '../policy/access';
import { EVERY_FIELD } from '../policy/field-rules';
import type { View } from '../render/document-node';

/** With no access rules, every caller has the same view. Rules only narrow it. */
const unrestrictedViews = new WeakMap<ResourcePlan, View>();

function unrestrictedView(application: Application, plan: ResourcePlan): View {
  let view = unrestrictedViews.get(plan);

  if (!view) {
    const { schema, attributes, relationships } = plan;
    const { segment, operations } = application.endpointOf(schema);
    const arePlain = attributes.every(
      ({ access, type }) => access.slot === access.property && isBuiltInType(type),
    );
    const unguarded = attributes.some(({ computed }) => computed) ? unguardedPaths(schema) : [];

    view = {
      plan,
      isPlain: arePlain && !schema.factories.restore,
      needs: [...attributes.flatMap(({ needs }) => needs), ...unguarded],
      writers: {},
      isReadable: EVERY_FIELD,
      foreignKeys: new Set(relationships.filter((one) => application.store.layout.holdsKey(one))),
      path: operations.has('read') ? `/${segment}/` : undefined,
    };
    unrestrictedViews.set(plan, view);
  }

  return view;
}

/** The view of a type with the fields that the caller may read, or with the chosen ones among them. */
export async function viewOf(
  access: Access,
  schema: Schema,
  chosen: ReadonlySet<string> | undefined,
): Promise<View> {
  const { application } = access;
  if (!application.hasRules) return unrestrictedView(application, planOf(schema, chosen));

  const isReadable = await access.readableFields(schema);
  const isShown = (field: FieldSchema): boolean =>
    isReadable(field) && (chosen?.has(field.name) ?? true);
  const names =
    isReadable === EVERY_FIELD
      ? chosen
      : new Set(schema.fields.filter(isShown).map(({ name }) => name));
  const view = unrestrictedView(application, planOf(schema, names));
  const foreignKeys = new Set<RelationshipSchema>();

  for (const foreignKey of view.foreignKeys) {
    if (await access.readsAllTargetsOf(foreignKey)) foreignKeys.add(foreignKey);
  }

  return { ...view, isReadable, foreignKeys };
}
