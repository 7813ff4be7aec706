import type { RelationshipSchema, Schema } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';
import type { SortKey } from '@resourcery/store';
import { branchesOf, sortFromText } from '@resourcery/store/internal';

import type { Application } from '../setup/application';
import { overLimit, type Limits } from '../setup/limits';
import type { FilterParser, NamedFilter } from './filters';
import { blaming, commaList, refuseParameter, wholeNumber, type Parameter } from './query-string';

/** How the client narrowed an included to-many. */
export interface IncludeNarrowing {
  readonly filters: Map<Schema, NamedFilter[]>;
  sort?: { readonly parameter: string; readonly keys: readonly SortKey[] };
  limit?: number;
  /** The same filter and sort as parameters of the relationship's own URL. */
  readonly asParameters: Parameter[];
}

/** One relationship to include. */
export interface IncludeEdge {
  readonly name: string;
  /** The relationship of this name on each type that the path can have reached. */
  readonly relationships: readonly RelationshipSchema[];
  readonly below: IncludeTree;
  narrowing?: IncludeNarrowing;
}

/** The relationships to include, by name. */
export type IncludeTree = Map<string, IncludeEdge>;

function edgeFor(
  schemas: readonly Schema[],
  name: string,
  path: string,
  isTrusted: boolean,
): IncludeEdge {
  const relationships = schemas
    .flatMap((schema) => schema.field(name) ?? (isTrusted ? schema.member(name) : undefined) ?? [])
    .filter((member) => member.kind !== 'id' && member.kind !== 'attribute');

  const [first] = relationships;

  if (!first)
    refuseParameter(
      'include',
      `Cannot include ${quote(path)}: ${schemas[0]?.type} has no relationship ${quote(name)}.`,
    );

  if (relationships.some(({ includable }) => !includable)) {
    refuseParameter('include', `Cannot include ${quote(path)}: ${quote(name)} is not includable.`);
  }

  return { name: first.name, relationships, below: new Map() };
}

/** Checks include paths from any of the types, and merges them into one tree. */
export function parseInclude(
  roots: readonly Schema[],
  paths: readonly string[],
  limits: Limits,
  isTrusted = false,
): IncludeTree {
  const root: IncludeTree = new Map();
  const source = { parameter: 'include' };
  let edges = 0;

  for (const path of paths) {
    const names = path.split('.');
    let tree = root;
    let schemas: readonly Schema[] = roots.flatMap(({ family }) => family);

    if (names.length > limits.includeDepth) {
      throw overLimit(
        'includeDepth',
        `An include path may have at most ${limits.includeDepth} relationships.`,
        source,
      );
    }

    for (const name of names) {
      const found = tree.get(name) ?? edgeFor(schemas, name, path, isTrusted);
      const edge = tree.get(found.name) ?? found;

      if (!tree.has(edge.name) && ++edges > limits.includeEdges) {
        throw overLimit(
          'includeEdges',
          `At most ${limits.includeEdges} relationships may be included.`,
          source,
        );
      }

      tree.set(edge.name, edge);
      tree = edge.below;
      schemas = [...new Set(edge.relationships.flatMap(({ targets }) => targets))];
    }
  }

  return root;
}

/** A copy that one request may narrow, where the tree is a controller's default. */
export function copyTree(tree: IncludeTree): IncludeTree {
  return new Map([...tree].map(([name, edge]) => [name, { ...edge, below: copyTree(edge.below) }]));
}

/** Applies `includeFilter`, `includeSort` or `includeLimit` to the edge that it names. */
export function narrowInclude(
  application: Application,
  tree: IncludeTree | undefined,
  parameter: Parameter,
  filters: FilterParser,
): void {
  const { name, family } = parameter;
  const [path = '', ...keys] = parameter.keys;

  let edge: Pick<IncludeEdge, 'below'> | undefined = tree && { below: tree };
  for (const step of path.split('.')) edge = edge?.below.get(step);

  const found = edge as IncludeEdge | undefined;

  if (!found?.relationships.every(({ kind, computed }) => kind === 'to-many' && !computed)) {
    refuseParameter(
      name,
      `${quote(path)} must be an include path of this request, and end in a stored to-many.`,
    );
  }

  const narrowing = (found.narrowing ??= {
    filters: new Map<Schema, NamedFilter[]>(),
    asParameters: [],
  });
  const targets = [
    ...new Set(found.relationships.flatMap((relationship) => branchesOf(relationship))),
  ];

  if (family === 'includeFilter') {
    for (const target of targets) {
      narrowing.filters.set(target, [
        ...(narrowing.filters.get(target) ?? []),
        filters.parse(target, parameter, keys),
      ]);
    }

    narrowing.asParameters.push({
      ...parameter,
      name: `filter${keys.map((key) => `[${key}]`).join('')}`,
    });
  } else if (keys.length > 0) {
    refuseParameter(name, `${family} takes only an include path in brackets.`);
  } else if (family === 'includeLimit') {
    narrowing.limit = Math.min(wholeNumber(parameter, 0), application.limits.resources);
  } else {
    narrowing.sort = { parameter: name, keys: parseSort(application, targets, parameter) };
    narrowing.asParameters.push({ ...parameter, name: 'sort' });
  }
}

/** Reads a sort parameter for a collection that holds these types. */
export function parseSort(
  application: Application,
  [schema, ...others]: readonly Schema[],
  parameter: Parameter,
): readonly SortKey[] {
  if (!schema || others.length > 0)
    refuseParameter(parameter.name, 'A collection of unrelated types cannot be sorted.');

  return blaming(parameter.name, () =>
    sortFromText(schema, commaList(parameter).join(), application.vocabulary),
  );
}
