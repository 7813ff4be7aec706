import type { Schema } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import { overLimit, type Limits } from '../model/limits';
import type { IncludeEdge, IncludeTree } from '../model/query';
import { refuseParameter } from './query-string';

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

  if (!first) {
    refuseParameter(
      'include',
      `Cannot include ${quote(path)}: ${schemas[0]?.type} has no relationship ${quote(name)}.`,
    );
  }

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
