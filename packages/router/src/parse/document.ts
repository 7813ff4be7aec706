import { BadRequestError } from '@resourcery/core';
import { checkInput } from '@resourcery/core/internal';

/** The member that a request document must have. */
export function requiredMember(body: unknown, name: string): unknown {
  const refuse = (detail: string): never => {
    throw new BadRequestError({ code: 'invalid-document', detail, source: { pointer: '' } });
  };

  if (body === undefined) refuse(`The request needs a body with the member "${name}".`);

  checkInput((checker) => checker.object(body, '', 'A document'));

  const document = body as Record<string, unknown>;

  if (document.errors !== undefined) refuse('A request cannot have the member "errors".');

  return document[name] === undefined ? refuse(`The member "${name}" is missing.`) : document[name];
}
