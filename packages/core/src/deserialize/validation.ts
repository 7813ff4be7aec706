import type { Verdict } from '../declare/options';
import { pointerTo } from '../documents/json';
import type { Problems } from '../errors/problems';
import { ValidationError } from '../errors/statuses';
import { callMethod, defineField, type Properties } from '../schema/member-access';
import type { AttributeSchema } from '../schema/members';
import type { ClassValidatorError, Schema } from '../schema/schema';
import { checkConstraints, CLASS_VALIDATOR_OPTIONS } from './constraints';
import { pointerToField } from './pointers';

const CODE = 'invalid-value';

/** Runs a function that answers with a verdict, or throws its own error. */
async function runValidator(
  run: () => unknown,
  problems: Problems,
  fallback: string,
  pointer: string,
): Promise<void> {
  try {
    const result = (await run()) as Verdict;

    if (result === false || typeof result === 'string') {
      problems.add(ValidationError, CODE, result || fallback, pointer);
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
    return runValidator(
      () => validate(value as never),
      problems,
      `"${name}" is not valid.`,
      pointer,
    );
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

/**
 * A write that is already refused never reaches an instance. This adds what class-validator has to
 * say of its other values, so that a client learns of every problem at once.
 */
export async function previewClassValidator(
  schema: Schema,
  current: object | undefined,
  values: Readonly<Properties>,
  problems: Problems,
): Promise<void> {
  const { classValidator } = schema.catalog.options;
  if (!classValidator || problems.isEmpty) return;

  const stub = Object.create(schema.model.prototype) as object;
  const checkedAttributes = new Map<string, AttributeSchema>();

  for (const attribute of schema.attributes) {
    const { property, access, computed } = attribute;
    const isGiven = Object.hasOwn(values, property);
    const currentValue = current && !computed ? access.get(current) : undefined;

    defineField(stub, property, isGiven ? values[property] : currentValue);

    // A setter or a factory may yet turn the value into one that passes.
    if (isGiven && !access.hasSetter && (current ?? !schema.factories.construct)) {
      checkedAttributes.set(property, attribute);
    }
  }

  // A constraint that needs a real instance has its turn once the other problems are solved.
  const findings = await Promise.resolve(stub)
    .then((instance) => classValidator(instance, CLASS_VALIDATOR_OPTIONS))
    .catch(() => []);

  for (const finding of findings) {
    const attribute = checkedAttributes.get(finding.property);

    if (attribute) reportFinding(finding, pointerToField(attribute), problems);
  }
}

/** Runs class-validator, if it is set, and the class's `@Validate` methods. */
export async function validateInstance(
  schema: Schema,
  instance: object,
  problems: Problems,
): Promise<void> {
  for (const finding of await checkConstraints(schema, instance)) {
    const member = schema.member(finding.property);
    const isField = member && member.kind !== 'id' && schema.field(member.name) === member;

    reportFinding(finding, isField ? pointerToField(member) : '/data', problems);
  }

  for (const method of schema.validators.keys()) {
    await runValidator(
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
