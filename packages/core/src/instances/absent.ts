import { sameJson } from '../documents/json';
import { defineField, type Properties } from '../schema/member-access';
import type { FieldSchema } from '../schema/members';
import { attempt } from '../values/stored-form';
import { listRelatives } from './relatives';

/** Gives a test of whether a member's value is still the one that it has now. */
function watch(field: FieldSchema, read: () => unknown): () => boolean {
  if (field.kind === 'attribute') {
    const initial = attempt(() => field.type.encode(read()));

    return () =>
      sameJson(
        attempt(() => field.type.encode(read())),
        initial,
      );
  }

  const relatives = (): object[] => attempt(() => [...listRelatives(field, read())]) ?? [];
  const initial = relatives();

  return () => {
    const now = relatives();

    return now.length === initial.length && now.every((one, index) => one === initial[index]);
  };
}

/** Makes a field `undefined` until it is written, whatever the class initialised it to. */
export function makeAbsent(field: FieldSchema, instance: object): void {
  const { property, access, computed } = field;

  if (access.form === 'field') {
    Reflect.deleteProperty(instance, property);
    if ((instance as Properties)[property] !== undefined) {
      defineField(instance, property, undefined);
    }

    return;
  }

  // The class's private state cannot be cleared, so an own property shadows the member until it
  // changes.
  const prototype = Object.getPrototypeOf(instance) as object;

  const read = (): unknown => {
    const member: unknown = Reflect.get(prototype, property, instance);

    return access.form === 'method' ? (member as () => unknown).call(instance) : member;
  };

  const isUntouched = computed ? (): boolean => true : watch(field, read);
  const get = (): unknown => (isUntouched() ? undefined : read());

  function set(value: unknown): void {
    Reflect.deleteProperty(instance, property);
    (instance as Properties)[property] = value;
  }

  Object.defineProperty(instance, property, {
    configurable: true,
    ...(access.form === 'method' ? { value: get } : { get, set }),
  });
}

/**
 * Fixes a computed attribute to the document's value, since the fields that it reads may be absent.
 */
export function pinValue(
  { property, access }: FieldSchema,
  instance: object,
  value: unknown,
): void {
  Object.defineProperty(instance, property, {
    configurable: true,
    value: access.form === 'method' ? (): unknown => value : value,
  });
}
