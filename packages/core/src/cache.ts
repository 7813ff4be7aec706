/** The value under a key, which is created and stored if there is none. */
export function getOrCreate<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: NoInfer<Value>): unknown },
  key: Key,
  create: (key: Key) => NoInfer<Value>,
): Value {
  let value = map.get(key);

  if (value === undefined) map.set(key, (value = create(key)));

  return value;
}

/** Remembers a function's result for as long as its argument lives. */
export function memoize<Key extends object, Value>(
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const results = new WeakMap<Key, Value>();

  return (key) => getOrCreate(results, key, compute);
}
