import { pointerTo } from '../documents/json';
import type { Problems } from '../errors/problems';
import { ValidationError } from '../errors/statuses';
import type { FieldSchema } from '../schema/members';
import { ValueError } from '../values/value-type';

/** The JSON Pointer to a field of a document's primary resource. */
export function pointerToField(field: FieldSchema): string {
  return pointerTo(
    '/data',
    field.kind === 'attribute' ? 'attributes' : 'relationships',
    field.name,
  );
}

/** Reports what was thrown while a field's value was being read. */
export function reportThrown(
  problems: Problems,
  name: string,
  pointer: string,
  error: unknown,
): void {
  if (!(error instanceof ValueError)) return problems.addThrown(error, pointer);

  for (const { message, path } of error.issues) {
    const subject = [name, ...path.map(String)].join('.').slice(0, 200);
    const detail = `"${subject}" ${message}.`;

    problems.add(ValidationError, 'invalid-value', detail, pointerTo(pointer, ...path));
  }
}
