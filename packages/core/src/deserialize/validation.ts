import type { Verdict } from '../declare/options';
import { pointerTo } from '../documents/json';
import type { Problems } from '../errors/problems';
import { callMethod, defineField, type Properties } from '../schema/member-access';
import { pointerToField, type AttributeSchema } from '../schema/members';
import type { ClassValidatorError, Schema } from '../schema/schema';
import { checkConstraints, CLASS_VALIDATOR_OPTIONS } from './constraints';

/** Runs a validator. It rejects a value by returning false or a message, or by throwing. */
async function runValidator(
  run: () => unknown,
  problems: Problems,
  fallback: string,
  pointer: string,
): Promise<void> {
  try {
    const result = (await run()) as Verdict;

    if (result === false || typeof result === 'string') {
      problems.add('invalid-value', result || fallback, pointer);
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

    problems.add('invalid-value', message, pointerTo(pointer, ...keys));
  }
}

function reportValidatorError(
  error: ClassValidatorError,
  pointer: string,
  problems: Problems,
): void {
  for (const message of Object.values(error.constraints ?? {})) {
    problems.add('invalid-value', message, pointer);
  }

  for (const child of error.children ?? []) {
    reportValidatorError(child, pointerTo(pointer, child.property), problems);
  }
}

/**
 * A write that already has problems is never applied to an instance. This runs class-validator on
 * its valid values anyway, so that a client learns of every problem at once.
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

  // A constraint that throws on the stub is skipped. It runs once the other problems are fixed.
  const errors = await Promise.resolve(stub)
    .then((instance) => classValidator(instance, CLASS_VALIDATOR_OPTIONS))
    .catch(() => []);

  for (const error of errors) {
    const attribute = checkedAttributes.get(error.property);

    if (attribute) reportValidatorError(error, pointerToField(attribute), problems);
  }
}

/** Runs class-validator, if it is set, and the class's `@Validate` methods. */
export async function validateInstance(
  schema: Schema,
  instance: object,
  problems: Problems,
): Promise<void> {
  for (const error of await checkConstraints(schema, instance)) {
    const member = schema.member(error.property);
    const isField = member && member.kind !== 'id' && schema.field(member.name) === member;

    reportValidatorError(error, isField ? pointerToField(member) : '/data', problems);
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
