import type { Schema } from '@resourcery/core';
import type { SortKey } from '@resourcery/store';
import { sortFromText } from '@resourcery/store/internal';

import type { Application } from '../model/application';
import type { Parameter } from '../model/query';
import { commaList, refuseParameter, withParameterSource } from './query-string';

/** Reads a sort parameter for a collection that holds these types. An empty one leaves the default order. */
export function parseSort(
  { clientQueryContext }: Application,
  [schema, ...others]: readonly Schema[],
  parameter: Parameter,
): readonly SortKey[] | undefined {
  const keys = commaList(parameter);
  if (keys.length === 0) return undefined;

  if (!schema || others.length > 0) {
    refuseParameter(parameter.name, 'A collection of unrelated types cannot be sorted.');
  }

  return withParameterSource(parameter.name, () =>
    sortFromText(schema, keys.join(), clientQueryContext),
  );
}
