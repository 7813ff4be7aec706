import type { Class } from '../declare/options';
import { isPlainObject } from '../documents/json';

/** An instance, seen as its properties. */
export type Properties = Record<string, unknown>;

/** Calls an instance's method by name, so that a subclass's override is the one that runs. */
export function callMethod(instance: object, method: string, ...parameters: unknown[]): unknown {
  return ((instance as Properties)[method] as (...all: unknown[]) => unknown).apply(
    instance,
    parameters,
  );
}

/** Defines a plain own property, replacing any accessor of that name. */
export function defineField(instance: object, property: string, value: unknown): void {
  Object.defineProperty(instance, property, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** The members of a prototype, then those of its ancestors, without what every object has. */
export function prototypeMembers(prototype: object): [string, PropertyDescriptor][] {
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  if (isPlainObject(prototype)) return own;

  return [...own, ...prototypeMembers(Object.getPrototypeOf(prototype) as object)];
}

function inheritedDescriptor(prototype: object, key: string): PropertyDescriptor | undefined {
  return prototypeMembers(prototype).find(([name]) => name === key)?.[1];
}

/** Whether a class has a method of this name. No getter is run to find out. */
export function isMethod(model: Class, property: string): boolean {
  return typeof inheritedDescriptor(model.prototype, property)?.value === 'function';
}

/** Reads and writes one member of a class, whether it is a field, an accessor or a method. */
export class MemberAccess {
  readonly form: 'field' | 'accessor' | 'method';
  /** Whether the class offers a way to write the member. */
  readonly isWritable: boolean;
  /** The plain property that holds the value. Absent where only the class's code can reach it. */
  readonly slot: string | undefined;

  constructor(
    model: Class,
    readonly property: string,
    backing: string | undefined,
    /** The method marked with `@Setter`. */
    readonly setter: string | undefined,
  ) {
    const descriptor = inheritedDescriptor(model.prototype, property);
    const isAccessor = descriptor !== undefined && !('value' in descriptor);

    this.form = isAccessor
      ? 'accessor'
      : typeof descriptor?.value === 'function'
        ? 'method'
        : 'field';
    this.isWritable =
      this.form === 'field' || setter !== undefined || descriptor?.set !== undefined;
    this.slot = backing ?? (this.form === 'field' ? property : undefined);
  }

  /** Whether writing the member runs code of the class. */
  get hasSetter(): boolean {
    return this.setter !== undefined || (this.form === 'accessor' && this.isWritable);
  }

  /** The value from the field, getter or method. */
  get(instance: object): unknown {
    return this.form === 'method'
      ? callMethod(instance, this.property)
      : (instance as Properties)[this.property];
  }

  /** Writes the value through the class's own code. A `@Setter` method may return a promise. */
  set(instance: object, value: unknown): unknown {
    if (this.setter !== undefined) return callMethod(instance, this.setter, value);

    (instance as Properties)[this.isWritable ? this.property : (this.slot ?? this.property)] =
      value;

    return undefined;
  }

  /** The value from the backing property, if there is one, without calling a getter. */
  getStored(instance: object): unknown {
    return this.slot === undefined ? this.get(instance) : (instance as Properties)[this.slot];
  }

  /** Puts a stored value back, running as little of the class's code as can be. */
  setStored(instance: object, value: unknown): void {
    if (this.slot !== undefined) {
      (instance as Properties)[this.slot] = value;
    } else if (this.isWritable) {
      this.set(instance, value);
    } else {
      // The private state cannot be written, so an own property shadows the class's member.
      defineField(instance, this.property, this.form === 'method' ? (): unknown => value : value);
    }
  }
}
