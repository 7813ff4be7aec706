import { ModelError, type Class } from '@resourcery/core';
import { lineageOf } from '@resourcery/core/internal';

import { HOOK_NAMES } from './hooks';

// A rule or a guard that the router does not find lets everything through. These checks catch the
// ways of writing one that it would not find.

const AROUND = /^(?:before|after)/;
const FUNCTION_LITERAL = String.raw`async\b|function\b|(?:\([^()]*\)|\w+)\s*=>`;

/** Whether adding, dropping or changing one letter, or swapping two, makes one name the other. */
function isOneSlipAway(name: string, other: string): boolean {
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

  return AROUND.test(hook) && isOneSlipAway(given, meant);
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
export function* misspeltHooks(controller: object): Iterable<[method: string, hook: string]> {
  const lacking = [...HOOK_NAMES].filter((hook) => !(hook in controller));

  for (const name of new Set(methodNamesOf(controller))) {
    const hook = HOOK_NAMES.has(name) ? undefined : lacking.find((one) => resembles(name, one));

    if (hook) yield [name, hook];
  }
}

function mustBeMethod(controller: string, hook: string): ModelError {
  return new ModelError([
    `${controller} is built for each request, so "${hook}" must be a method, not a property.`,
  ]);
}

/**
 * Refuses a per-request controller that has a hook as a property. There is no instance at start-up,
 * so the class's source is the only place where it can be seen.
 */
export function refuseDeclaredHookProperties(type: Class): void {
  const source = lineageOf(type).map(String).join('\n');

  for (const hook of HOOK_NAMES) {
    // A property with a short name, such as "list", may well be the controller's own data.
    const value = AROUND.test(hook) ? '[^=>]' : FUNCTION_LITERAL;
    const assignment = new RegExp(String.raw`(?:\bthis\.|[;{}]\s*)${hook}\s*=\s*(?:${value})`);

    if (!(hook in type.prototype) && assignment.test(source)) throw mustBeMethod(type.name, hook);
  }
}

/** Refuses, once there is an instance, a property that the class's source did not give away. */
export function refuseHookProperties<Service extends object>(controller: Service): Service {
  const prototype = Object.getPrototypeOf(controller) as object;
  const name = Object.keys(controller).find(
    (key) =>
      HOOK_NAMES.has(key) &&
      !(key in prototype) &&
      typeof Reflect.get(controller, key) === 'function',
  );

  if (name !== undefined) throw mustBeMethod(controller.constructor.name, name);

  return controller;
}
