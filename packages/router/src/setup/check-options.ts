import { lineageOf } from '@resourcery/core/internal';

import { bindingOf } from '../model/controller';
import { TOLERANCES, type RouterOptions } from '../model/options';

/** What `typeof` may say of each option. */
const KINDS: Readonly<Record<keyof RouterOptions, readonly string[]>> = {
  resources: ['object'],
  store: ['object'],
  controllers: ['object'],
  prefix: ['string'],
  baseUrl: ['string'],
  naming: ['string'],
  classValidator: ['function'],
  authenticate: ['function'],
  container: ['object', 'function'],
  limits: ['object'],
  tolerate: ['object'],
  meta: ['object', 'function'],
  readFromPrimary: ['function'],
  debug: ['boolean'],
  onError: ['function'],
  onWarning: ['function'],
  onRequest: ['function'],
  docs: ['boolean', 'object'],
};

const BASE_URL = /^(?:https?:\/\/[^/?#@\s]+)?(?:\/(?:[^?#%]|%[\da-f]{2})*)?$/i;

const withArticle = (kind: string): string => `${kind === 'object' ? 'an' : 'a'} ${kind}`;

/** A misspelled `authenticate` would leave all open, and `debug: 'false'` would show stacks. */
function checkKind([name, value]: [string, unknown]): string[] {
  if (!Object.hasOwn(KINDS, name)) {
    return [`createRouter has no option "${name}". Use: ${Object.keys(KINDS).join(', ')}.`];
  }

  const kinds = KINDS[name as keyof RouterOptions];

  return value === undefined || (value !== null && kinds.includes(typeof value))
    ? []
    : [`The option ${name} must be ${kinds.map(withArticle).join(' or ')}.`];
}

/** The mistakes in the options of `createRouter`, each with its fix. */
export function checkOptions(options: RouterOptions): string[] {
  const { resources, tolerate = [], baseUrl = '' } = options;

  if (!Array.isArray(resources)) return ['createRouter needs resources: a list of classes.'];

  const wrongKinds = Object.entries(options).flatMap(checkKind);
  if (wrongKinds.length > 0) return wrongKinds;

  const problems = tolerate
    .filter((tolerance) => !TOLERANCES.includes(tolerance))
    .map((tolerance) => `tolerate has no value "${tolerance}". Use: ${TOLERANCES.join(', ')}.`);

  for (const model of options.resources) {
    const binding = typeof model === 'function' ? bindingOf(model) : undefined;

    if (binding && !lineageOf(model).includes(binding.resource)) {
      problems.push(`${model.name} is a controller. List it in controllers, not in resources.`);
    }
  }

  if (!BASE_URL.test(baseUrl)) {
    problems.push(
      'baseUrl must be like https://example.com/api or /api, with no credentials, query or fragment.',
    );
  }

  return problems;
}
