declare const UNCHECKED: unique symbol;

/** A name that the compiler does not check against the class. */
export type Unchecked = string & { readonly [UNCHECKED]: true };

/**
 * Lets a name through that the compiler cannot know: a renamed or private member, or text from a
 * request. It is still checked when it is used.
 */
export function unchecked(name: string): Unchecked {
  return name as Unchecked;
}

type Method = (...parameters: never[]) => unknown;
type Keys<T> = T extends unknown ? keyof T & string : never;

/** The instances that a member holds or returns, if they could be resources. */
type Relative<Value> = Value extends Date | string | number | boolean | bigint | null | undefined
  ? never
  : Value extends () => infer Result
    ? Relative<Result>
    : Value extends Method
      ? never
      : Value extends Iterable<infer Item>
        ? Extract<Exclude<Item, Date>, object>
        : Extract<Value, object>;

type RelationshipKeys<T> = T extends unknown
  ? { [Key in keyof T & string]: [Relative<T[Key]>] extends [never] ? never : Key }[keyof T &
      string]
  : never;

type RelativeAt<T, Key> = T extends unknown
  ? Key extends keyof T
    ? Relative<T[Key]>
    : never
  : never;

/** Three levels are checked. Below them any text passes, to keep the compiler quick. */
type Paths<T, Depth extends unknown[] = []> = Depth['length'] extends 3
  ? string
  : {
      [Key in RelationshipKeys<T>]: Key | `${Key}.${Paths<RelativeAt<T, Key>, [...Depth, Key]>}`;
    }[RelationshipKeys<T>];

type Neighbours<T> = RelativeAt<T, RelationshipKeys<T>>;

/** `Names` for a class that is known, any string for one that is not. */
type Checked<T, Names> = [Keys<T>] extends [never] ? string : Names | Unchecked;

/** The name of a public member of `T`. */
export type MemberName<T> = Checked<T, Keys<T>>;

/** The name of a member of `T` that could be a relationship. */
export type RelationshipName<T> = Checked<T, RelationshipKeys<T>>;

/** A dotted path of relationships from `T`. */
export type IncludePath<T> = Checked<T, Paths<T>>;

/** The name of a member of `T`, or of a class up to three relationships away. */
export type FieldName<T> = Checked<
  T,
  Keys<T | Neighbours<T> | Neighbours<Neighbours<T>> | Neighbours<Neighbours<Neighbours<T>>>>
>;
