import type { Class, Registry, RelationshipSchema, Schema } from '@resourcery/core';
import { lineageOf } from '@resourcery/core/internal';
import { groupBy } from '@resourcery/store/internal';

import { bindingOf, type Binding } from '../model/controller';
import { HOOK_NAMES, HOOKS, type HookName, type Hooks, type Phase, type Timing } from './hooks';
import type { Provider, Services } from './services';

/** A controller class, what `@Controller` says of it, and where its instance comes from. */
export interface BoundController extends Binding {
  readonly model: Class;
  readonly provider: Provider<Hooks<object>>;
}

const HOOKS_BY_PHASE = groupBy(HOOK_NAMES, (hook) => HOOKS[hook][0]);

function hasMethod(controller: BoundController | undefined, hook: HookName): boolean {
  return typeof controller?.provider.sample[hook] === 'function';
}

/** The controllers of one router, and which hooks each has. */
export class Controllers {
  /** The mistakes in the list of controllers. */
  readonly problems: string[] = [];

  private readonly byResource = new Map<Class, BoundController>();
  /** For each type, the controllers of its class and of that class's ancestors, the nearest first. */
  private readonly lineages = new Map<Schema, readonly BoundController[]>();

  constructor(
    registry: Registry,
    classes: readonly Class[],
    readonly services: Services,
  ) {
    for (const model of classes) this.bind(registry, model);

    for (const schema of registry.schemas) {
      const lineage = lineageOf(schema.model).flatMap((model) => this.byResource.get(model) ?? []);

      this.lineages.set(schema, lineage.reverse());
    }
  }

  /** Whether any controller has an access rule, or could turn out to have one once it is built. */
  get haveRules(): boolean {
    return [...this.byResource.values()].some(
      (controller) =>
        HOOKS_BY_PHASE.get('authorize')?.some((rule) => hasMethod(controller, rule)) ||
        controller.options.scopeAfterUpdate !== undefined ||
        controller.provider.isPerRequest,
    );
  }

  /** A type's controller. A subclass without one uses its parent's. */
  of(schema: Schema): BoundController | undefined {
    return this.lineages.get(schema)?.[0];
  }

  /** The nearest controller in a type's lineage that has an access rule. */
  withRule(
    schema: Schema,
    rule: 'scope' | 'fields' | 'scopeAfterUpdate',
  ): BoundController | undefined {
    return this.lineages
      .get(schema)
      ?.find((one) =>
        rule === 'scopeAfterUpdate' ? one.options[rule] !== undefined : hasMethod(one, rule),
      );
  }

  has(schema: Schema, hook: HookName): boolean {
    return hasMethod(this.of(schema), hook);
  }

  /** Whether a subclass's controller has a hook other than the one that its base type's has. */
  overrides(subclass: Schema, base: Schema, hook: HookName): boolean {
    return (
      this.has(subclass, hook) &&
      this.of(subclass)?.provider.sample[hook] !== this.of(base)?.provider.sample[hook]
    );
  }

  /** Whether any hook of a type's controller runs in a phase, at one of these times if given. */
  runsIn(schema: Schema, phase: Phase, timings?: readonly Timing[]): boolean {
    const controller = this.of(schema);

    return (
      controller !== undefined &&
      (HOOKS_BY_PHASE.get(phase) ?? []).some(
        (hook) => hasMethod(controller, hook) && (timings?.includes(HOOKS[hook][1]) ?? true),
      )
    );
  }

  /** Whether a read may show something other than what is stored, at any URL of the hierarchy. */
  mayAlterRead({ root }: Schema): boolean {
    return root.family.some((schema) => this.runsIn(schema, 'read', ['instead', 'after']));
  }

  /** Whether a relationship's URL may show fewer members than the caller's scope allows. */
  mayNarrowMembers(parent: Schema, { targets }: RelationshipSchema): boolean {
    return (
      this.runsIn(parent, 'readRelationship', ['before']) ||
      targets.some((target) => this.runsIn(target, 'list', ['before']))
    );
  }

  private bind(registry: Registry, model: Class): void {
    const binding = bindingOf(model);
    const twin = binding && this.byResource.get(binding.resource);

    if (!binding) {
      this.problems.push(`${model.name} is not a controller. Put @Controller(Class) on it.`);
    } else if (!registry.find(binding.resource)) {
      this.problems.push(
        `${model.name} controls ${binding.resource.name}, which is not in resources. Add it there.`,
      );
    } else if (twin) {
      this.problems.push(
        `${twin.model.name} and ${model.name} both control ${binding.resource.name}. Keep one.`,
      );
    } else {
      const provider = this.services.provide(model);

      this.byResource.set(binding.resource, { ...binding, model, provider });
    }
  }
}
