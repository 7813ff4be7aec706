import {
  validateDocument,
  type Document,
  type ResourceObject,
  type Schema,
  type SerializeOptions,
} from '@resourcery/core';

/** Serializes, and checks that the document is valid and that `stringify` writes the same. */
export function serialize<T extends object, Data extends T | T[] | null>(
  { serializer }: Schema<T>,
  data: Data,
  options?: SerializeOptions<NoInfer<T>>,
) {
  const document = serializer.serialize(data, options);

  expect(validateDocument(document, 'response')).toEqual([]);
  expect(serializer.stringify(data, options)).toBe(JSON.stringify(document));

  return document as Document<Data extends unknown[] ? ResourceObject[] : ResourceObject>;
}
