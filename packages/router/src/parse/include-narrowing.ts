import type { Schema } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';
import { branchesOf } from '@resourcery/store/internal';

import type { Application } from '../model/application';
import type { IncludeEdge, IncludeNarrowing, IncludeTree, Parameter } from '../model/query';
import type { FilterParser } from './filters';
import { refuseParameter, wholeNumber } from './query-string';
import { parseSort } from './sort';

/** The families of parameters that narrow an included to-many. */
export const NARROWINGS = ['includeFilter', 'includeSort', 'includeLimit'];

function edgeAt(tree: IncludeTree | undefined, { name, keys }: Parameter): IncludeEdge {
  const [path = ''] = keys;
  const [first = '', ...rest] = path.split('.');
  const edge = rest.reduce((from, step) => from?.below.get(step), tree?.get(first));

  return edge?.relationships.every(({ kind, computed }) => kind === 'to-many' && !computed)
    ? edge
    : refuseParameter(
        name,
        `${quote(path)} must be an include path of this request, and end in a stored to-many.`,
      );
}

function targetsOf({ relationships }: IncludeEdge): Schema[] {
  return [...new Set(relationships.flatMap((relationship) => branchesOf(relationship)))];
}

/** Applies one `includeFilter`, `includeSort` or `includeLimit` to the edge that it names. */
export function narrowInclude(
  application: Application,
  tree: IncludeTree | undefined,
  parameter: Parameter,
  parser: FilterParser,
): void {
  const edge = edgeAt(tree, parameter);
  const { name, family } = parameter;
  const keys = parameter.keys.slice(1);
  const narrowing: IncludeNarrowing = (edge.narrowing ??= { filters: new Map(), asParameters: [] });

  if (family === 'includeFilter') {
    const brackets = keys.map((key) => `[${key}]`).join('');

    parser.add(narrowing.filters, targetsOf(edge), parameter, keys);
    narrowing.asParameters.push({ ...parameter, name: `filter${brackets}` });
  } else if (keys.length > 0) {
    refuseParameter(name, `${family} takes only an include path in brackets.`);
  } else if (family === 'includeLimit') {
    narrowing.limit = Math.min(wholeNumber(parameter, 0), application.limits.resources);
  } else {
    const sort = parseSort(application, targetsOf(edge), parameter);
    if (!sort) return;

    narrowing.sort = { parameter: name, keys: sort };
    narrowing.asParameters.push({ ...parameter, name: 'sort' });
  }
}
