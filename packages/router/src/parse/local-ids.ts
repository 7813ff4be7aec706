import { BadRequestError } from '@resourcery/core';
import { quote, type IdentifierInput } from '@resourcery/core/internal';

/** The 400 for a local id that no earlier operation has defined. */
export function unknownLocalId(lid: string | undefined, pointer: string): BadRequestError {
  return new BadRequestError({
    code: 'unknown-lid',
    detail: `No earlier operation has added a resource of this type with the lid ${quote(lid ?? '')}.`,
    source: { pointer },
  });
}

/** The resources that the operations of one atomic request have named with a `lid`. */
export class LocalIds {
  private readonly ids = new Map<string, string>();

  /** The id that an identifier has, or that its `lid` stands for. */
  resolve({ type, id, lid = '' }: IdentifierInput): string | undefined {
    return id === undefined ? this.ids.get(`${type}/${lid}`) : String(id);
  }

  define(type: string, lid: string, id: string): void {
    this.ids.set(`${type}/${lid}`, id);
  }
}
