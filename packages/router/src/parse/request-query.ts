import type { Schema } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';
import type { SortKey } from '@resourcery/store';
import { branchesOf } from '@resourcery/store/internal';

import type { Application } from '../model/application';
import type { Filters, IncludeTree, Parameter } from '../model/query';
import { isRead, type Route } from '../model/routes';
import { parseFields } from './fields';
import { FilterParser } from './filters';
import { copyTree, parseInclude } from './include';
import { narrowInclude, NARROWINGS } from './include-narrowing';
import { parsePage, type Page } from './page';
import { commaList, onlyValue, parseQueryString, refuseParameter } from './query-string';
import { parseSort } from './sort';

/** A request's query parameters, checked against the schemas. */
export interface RequestQuery {
  /** The parameters that links repeat, which is all but those of the page. */
  readonly kept: Parameter[];
  readonly pageParameters: Parameter[];
  readonly filters: Filters;
  sort?: readonly SortKey[];
  page?: Page;
  include?: IncludeTree;
  /** Whether `include` is the client's own, rather than the controller's default. */
  asksInclude: boolean;
  readonly fields: Map<Schema, ReadonlySet<string>>;
  /** The values of the controller's own parameters. */
  readonly own: Record<string, string>;
}

const FAMILIES = ['filter', 'sort', 'page', 'include', 'fields', ...NARROWINGS];

/** What a request is about, which decides the parameters that it can take. */
interface Subject {
  /** The types of its primary data. */
  readonly schemas: readonly Schema[];
  readonly isList: boolean;
  readonly isFiltered: boolean;
  readonly hasDocument: boolean;
}

function subjectOf(route: Route, method: string): Subject {
  if (!('endpoint' in route)) {
    return { schemas: [], isList: false, isFiltered: false, hasDocument: false };
  }

  const reads = isRead(method);
  const isRelated = route.kind === 'related' || route.kind === 'relationship';
  const isMany = isRelated ? route.relationship.kind === 'to-many' : route.kind === 'collection';

  return {
    schemas: isRelated ? branchesOf(route.relationship) : [route.endpoint.schema],
    isList: isMany && reads,
    isFiltered: isMany && (reads || (route.kind === 'collection' && method === 'DELETE')),
    hasDocument: reads || (method !== 'DELETE' && route.kind !== 'relationship'),
  };
}

/** At a relationship URL the paths start from the parent, and so with the relationship's own name. */
function includeFrom(
  application: Application,
  route: Route,
  subject: Subject,
  parameter: Parameter,
): IncludeTree {
  const paths = commaList(parameter);
  if (route.kind !== 'relationship') {
    return parseInclude(subject.schemas, paths, application.limits);
  }

  const { name } = route.relationship;
  const tree = parseInclude([route.endpoint.schema], paths, application.limits);

  if ([...tree.keys()].some((first) => first !== name)) {
    refuseParameter('include', `At this URL, every include path must start with ${quote(name)}.`);
  }

  return tree;
}

function canPageByCursor(application: Application, route: Route, { schemas }: Subject): boolean {
  return route.kind === 'collection'
    ? route.endpoint.canPageByCursor
    : schemas.every((schema) => application.endpointOf(schema).isStored);
}

/** How a parameter that other APIs take bare is spelled here. */
function hintFor(name: string, { schemas, isList, isFiltered }: Subject): string {
  if (isList && ['limit', 'offset'].includes(name)) return ` Write page[${name}].`;

  const isField = name === 'id' || schemas.some((schema) => schema.field(name));

  return isFiltered && isField ? ` To filter, write filter[${name}].` : '';
}

/** Parses and checks a query string for one route. */
export function parseQuery(
  application: Application,
  route: Route,
  method: string,
  search: string,
  prefersCursor: boolean,
): RequestQuery {
  const { tolerates, limits } = application;
  const subject = subjectOf(route, method);
  const [schema, ...others] = subject.schemas;
  const endpoint = schema && application.endpointOf(schema);
  const query: RequestQuery = {
    kept: [],
    pageParameters: [],
    filters: new Map(),
    asksInclude: false,
    fields: new Map(),
    own: {},
  };

  const ownNames = [endpoint, 'endpoint' in route ? route.endpoint : undefined].flatMap(
    (one) => one?.options.parameters ?? [],
  );
  const narrowings: Parameter[] = [];
  const parser = new FilterParser(application);

  for (const parameter of search === '' ? [] : parseQueryString(search)) {
    const { name, family, keys } = parameter;
    const isPaging =
      family === 'page' ||
      (tolerates.has('offset-limit') && (name === 'offset' || name === 'limit'));

    // Even where unknown parameters are tolerated: a filter that is dropped widens the request.
    if (parameter.isMalformed && FAMILIES.includes(family)) {
      refuseParameter(name, `The brackets in ${quote(name)} do not pair up.`);
    }

    (isPaging ? query.pageParameters : query.kept).push(parameter);

    if (isPaging && subject.isList) continue;

    if (family === 'filter' && subject.isFiltered) {
      parser.add(query.filters, subject.schemas, parameter, keys);
    } else if (name === 'sort' && subject.isList) {
      query.sort = parseSort(application, subject.schemas, parameter);
    } else if (name === 'include' && subject.hasDocument) {
      query.include = includeFrom(application, route, subject, parameter);
      query.asksInclude = true;
    } else if (family === 'fields') {
      query.fields.set(...parseFields(application, parameter));
    } else if (NARROWINGS.includes(family) && subject.hasDocument) {
      if (route.kind === 'relationship' && keys[0] === route.relationship.name) {
        refuseParameter(name, 'This is the primary data here. Use filter, sort and page.');
      }

      narrowings.push(parameter);
    } else if (ownNames.includes(name)) {
      query.own[name] = onlyValue(parameter);
    } else if (FAMILIES.includes(family)) {
      refuseParameter(name, `${quote(name)} does not apply to this request.`);
    } else if (!tolerates.has('unknown-parameters')) {
      refuseParameter(name, `The parameter ${quote(name)} is not known.${hintFor(name, subject)}`);
    }
  }

  if (
    !query.include &&
    endpoint?.defaultInclude &&
    others.length === 0 &&
    route.kind !== 'relationship'
  ) {
    query.include =
      narrowings.length > 0 ? copyTree(endpoint.defaultInclude) : endpoint.defaultInclude;
  }

  for (const parameter of narrowings) narrowInclude(application, query.include, parameter, parser);

  if (endpoint && subject.isList) {
    query.page = parsePage(query.pageParameters, endpoint, limits.pageSize, {
      isPossible: canPageByCursor(application, route, subject),
      isPreferred: prefersCursor,
    });
  }

  return query;
}
