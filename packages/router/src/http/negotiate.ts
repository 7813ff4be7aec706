import { NotAcceptableError } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import {
  ATOMIC,
  ATOMIC_MEDIA_TYPE,
  CURSOR_PROFILE,
  JSON_API,
  parseMediaType,
  parseMediaTypes,
  unsupportedBody,
  urisIn,
  type MediaType,
} from '../parse/media-types';

function weightOf({ parameters }: MediaType): number {
  const weight = Number(parameters.get('q') ?? 1);

  return Number.isNaN(weight) ? 1 : weight;
}

/** Says what is wrong with an instance of the JSON:API media type, if anything is. */
function problemWith(type: MediaType, alsoAllowed: readonly string[]): string | undefined {
  const parameter = [...type.parameters.keys()].find(
    (name) => name !== 'ext' && name !== 'profile' && !alsoAllowed.includes(name),
  );
  if (parameter !== undefined) return `${JSON_API} cannot have the parameter ${quote(parameter)}.`;

  const extension = urisIn(type, 'ext').find((uri) => uri !== ATOMIC);

  return extension && `The extension ${quote(extension)} is not supported.`;
}

function isCursorProfile(uri: string): boolean {
  return uri.replace(/^http:/, 'https:').replace(/\/$/, '') === CURSOR_PROFILE;
}

function notAcceptable(detail: string): never {
  throw new NotAcceptableError({ code: 'not-acceptable', detail, source: { header: 'Accept' } });
}

/**
 * Refuses an `Accept` header that rules out a JSON:API document. Gives the Cursor Pagination profile
 * as the client spelled it, if it asked for it.
 */
export function negotiateResponse(
  accept: string | undefined,
  toleratesCharset: boolean,
): string | undefined {
  if (!accept || accept === JSON_API || accept === '*/*') return undefined;

  const ranges = parseMediaTypes(accept);
  const allowed = toleratesCharset ? ['q', 'charset'] : ['q'];
  const instances = ranges.filter(({ name }) => name === JSON_API);
  const usable = instances.filter((type) => !problemWith(type, allowed));

  // The specification asks for this whatever else the header lists.
  if (instances[0] && usable.length === 0) notAcceptable(problemWith(instances[0], allowed) ?? '');

  const maxWeight = Math.max(0, ...usable.map(weightOf));

  if (maxWeight > 0) {
    const best = usable.filter((type) => weightOf(type) === maxWeight);

    return best.flatMap((type) => urisIn(type, 'profile')).find(isCursorProfile);
  }

  const named = (name: string): MediaType | undefined =>
    ranges.find((range) => range.name === name);

  // A wider range does not bring back what a narrower one has refused.
  const wildcard = usable.length > 0 ? undefined : (named('application/*') ?? named('*/*'));
  const fallbacks = [named('application/json'), wildcard];

  return ranges.length === 0 || fallbacks.some((range) => range && weightOf(range) > 0)
    ? undefined
    : notAcceptable(`Responses are ${JSON_API}, which the Accept header does not allow.`);
}

/** Checks a body's `Content-Type`, and gives its charset if it names one. */
export function negotiateBody(
  contentType: string | undefined,
  isAtomic: boolean,
  toleratesCharset: boolean,
): string | undefined {
  if (contentType === JSON_API && !isAtomic) return undefined;

  const type = parseMediaType(contentType ?? '');
  const expected = isAtomic ? ATOMIC_MEDIA_TYPE : JSON_API;

  if (type.name === JSON_API) {
    const fault = problemWith(type, toleratesCharset ? ['charset'] : []);

    if (fault) unsupportedBody(fault);
    if (isAtomic && !urisIn(type, 'ext').includes(ATOMIC)) {
      unsupportedBody(`Send operations as ${expected}.`);
    }
  } else if (type.name !== 'application/json') {
    unsupportedBody(
      `Send the body as ${expected} or application/json${type.name && `, not ${quote(type.name)}`}.`,
    );
  }

  return type.parameters.get('charset')?.toLowerCase();
}
