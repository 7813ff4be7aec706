import { pointerTo } from '../documents/json';
import type { Problems } from '../errors/problems';
import { ValidationError } from '../errors/statuses';
import type { FieldSchema } from '../schema/members';
import { ValueError, type ValueIssue } from '../values/value-type';

/** The JSON Pointer to a field of a document's primary resource. */
export function pointerToField(field: FieldSchema): string {
  return pointerTo(
    '/data',
    field.kind === 'attribute' ? 'attributes' : 'relationships',
    field.name,
  );
}

/** Reports why a field's value is refused, with pointers that reach into it. */
function reportIssues(
  problems: Problems,
  name: string,
  pointer: string,
  issues: readonly ValueIssue[],
): void {
  for (const { message, path } of issues) {
    const subject = [name, ...path.map(String)].join('.').slice(0, 200);

    problems.add(
      ValidationError,
      'invalid-value',
      `"${subject}" ${message}.`,
      pointerTo(pointer, ...path),
    );
  }
}

/** Reports what was thrown while a field's value was being read. */
export function reportThrown(
  problems: Problems,
  name: string,
  pointer: string,
  error: unknown,
): void {
  if (error instanceof ValueError) reportIssues(problems, name, pointer, error.issues);
  else problems.addThrown(error, pointer);
}
