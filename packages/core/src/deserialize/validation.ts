import type { Verdict } from '../declare/options';
import { pointerTo } from '../documents/json';
import type { Problems } from '../errors/problems';
import { ValidationError } from '../errors/statuses';
import { callMethod } from '../schema/member-access';
import type { AttributeSchema } from '../schema/members';
import type { ClassValidatorError, Schema } from '../schema/schema';
import { pointerToField } from './pointers';

const CODE = 'invalid-value';

/** Runs a function that answers with a verdict, or throws its own error. */
async function judge(
  run: () => unknown,
  problems: Problems,
  fallback: string,
  pointer: string,
): Promise<void> {
  try {
    const verdict = (await run()) as Verdict;

    if (verdict === false || typeof verdict === 'string') {
      problems.add(ValidationError, CODE, verdict || fallback, pointer);
    }
  } catch (error) {
    problems.addThrown(error, pointer);
  }
}

/** Runs an attribute's `validate` option on the model's value. */
export async function validateValue(
  attribute: AttributeSchema,
  value: unknown,
  problems: Problems,
): Promise<void> {
  const { validate, name } = attribute;
  if (!validate) return;

  const pointer = pointerToField(attribute);

  if (!('~standard' in validate)) {
    return judge(() => validate(value as never), problems, `"${name}" is not valid.`, pointer);
  }

  const { issues = [] } = await validate['~standard'].validate(value);

  for (const { message, path = [] } of issues) {
    const keys = path.map((segment) => (typeof segment === 'object' ? segment.key : segment));

    problems.add(ValidationError, CODE, message, pointerTo(pointer, ...keys));
  }
}

function reportFinding(finding: ClassValidatorError, pointer: string, problems: Problems): void {
  for (const message of Object.values(finding.constraints ?? {})) {
    problems.add(ValidationError, CODE, message, pointer);
  }

  for (const child of finding.children ?? []) {
    reportFinding(child, pointerTo(pointer, child.property), problems);
  }
}

/** Runs class-validator, if it is set, and the class's `@Validate` methods. */
export async function validateInstance(
  schema: Schema,
  instance: object,
  problems: Problems,
): Promise<void> {
  const { classValidator } = schema.catalog.options;

  // Without this option class-validator fails every class that has none of its decorators.
  for (const finding of (await classValidator?.(instance, { forbidUnknownValues: false })) ?? []) {
    const member = schema.member(finding.property);
    const isField = member && member.kind !== 'id' && schema.field(member.name) === member;

    reportFinding(finding, isField ? pointerToField(member) : '/data', problems);
  }

  for (const method of schema.validators.keys()) {
    await judge(
      () => callMethod(instance, method),
      problems,
      'The resource is not valid.',
      '/data',
    );
  }
}

/** Whether `validateInstance` has anything to run. */
export function hasInstanceValidation(schema: Schema): boolean {
  return schema.validators.size > 0 || schema.catalog.options.classValidator !== undefined;
}
