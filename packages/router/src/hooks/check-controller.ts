import { ModelError, type Schema } from '@resourcery/core';

import type { Endpoint } from '../model/endpoint';
import type { BoundController, Controllers } from './controllers';
import { HOOK_NAMES, HOOKS, isHookName, type HookName } from './hooks';

// A rule or a guard that the router does not find lets everything through. These checks catch the
// ways of writing one that it would not find.

const AROUND = /^(?:before|after)/;

/** Whether adding, dropping or changing one letter, or swapping two, makes one name the other. */
function isOneTypoAway(name: string, other: string): boolean {
  let same = 0;

  while (same < name.length && name[same] === other[same]) same++;

  const rest = name.slice(same);
  const otherRest = other.slice(same);
  const swapped = rest.charAt(1) + rest.charAt(0) + rest.slice(2);

  return (
    [rest.slice(1), swapped].includes(otherRest) ||
    [rest, rest.slice(1)].includes(otherRest.slice(1))
  );
}

function resembles(name: string, hook: string): boolean {
  const [given, meant] = [name.toLowerCase(), hook.toLowerCase()];

  // Short names are a letter away from ordinary words, such as "score" and "created".
  if (hook === 'scope' || hook === 'fields') {
    return given.replace(/s$/, '') === meant.replace(/s$/, '');
  }

  return AROUND.test(hook) && isOneTypoAway(given, meant);
}

function methodNamesOf(controller: object): string[] {
  const names: string[] = [];

  for (let owner: object | null = controller; owner; owner = Reflect.getPrototypeOf(owner)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (typeof value === 'function') names.push(name);
    }
  }

  return names;
}

/** The methods whose names are nearly that of a hook which the controller lacks, with that hook. */
function* misspeltHooks(controller: object): Iterable<[method: string, hook: string]> {
  const lacking = HOOK_NAMES.filter((hook) => !(hook in controller));

  for (const name of new Set(methodNamesOf(controller))) {
    const hook = isHookName(name) ? undefined : lacking.find((one) => resembles(name, one));

    if (hook) yield [name, hook];
  }
}

/** The mistakes in the methods of one resource's controller. */
export function* checkMethods(
  schema: Schema,
  { options, provider }: BoundController,
): Iterable<string> {
  const { actions = [], scopeAfterUpdate: rule } = options;
  const owner = `The controller of ${schema.model.name}`;
  const has = (name: string): boolean => typeof Reflect.get(provider.sample, name) === 'function';

  for (const action of actions) {
    if (!has(action)) {
      yield `${owner} lists the action "${action}" but has no method of that name.`;
    } else if (isHookName(action)) {
      yield `${owner} lists the hook "${action}" as an action. Give the action a name of its own.`;
    } else if (schema.field(action) ?? action === 'relationships') {
      yield `${owner} has the action "${action}", whose URL is taken. Rename the method.`;
    }
  }

  if (rule !== undefined && !has(rule)) {
    yield `${owner} has scopeAfterUpdate: "${String(rule)}" but no method of that name.`;
  } else if (rule !== undefined && (isHookName(rule) || actions.includes(rule))) {
    yield `${owner} names a hook or an action in scopeAfterUpdate. Give the rule a method of its own.`;
  }

  for (const [method, hook] of misspeltHooks(provider.sample)) {
    if (!actions.includes(method) && method !== rule) {
      yield `${owner} has the method "${method}", which is not a hook. Name it "${hook}", or something less like that.`;
    }
  }
}

/** The hooks of a parent's controller that a subclass's own controller neither has nor switches off. */
export function droppedHooks(
  controllers: Controllers,
  { schema, isStored }: Endpoint,
  parent: Schema,
): HookName[] {
  const sample = controllers.of(schema)?.provider.sample ?? {};

  return HOOK_NAMES.filter((hook) => {
    const [phase, timing] = HOOKS[hook];

    // Rules are inherited anyway. Outside the store, an operation that has no method is not served.
    const isHarmless = phase === 'authorize' || (timing === 'instead' && !isStored);

    return controllers.has(parent, hook) && !isHarmless && !(hook in sample);
  });
}

/**
 * Refuses a per-request controller that has a hook as a property. Start-up has no instance of it,
 * and so knows only the hooks that are methods.
 */
export function refuseHookProperties<Service extends object>(controller: Service): Service {
  const prototype = Object.getPrototypeOf(controller) as object;
  const name = Object.keys(controller).find(
    (key) =>
      isHookName(key) && !(key in prototype) && typeof Reflect.get(controller, key) === 'function',
  );

  if (name !== undefined) {
    throw new ModelError([
      `${controller.constructor.name} is built for each request, so "${name}" must be a method, not a property.`,
    ]);
  }

  return controller;
}
