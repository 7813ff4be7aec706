import type { RelationshipSchema, Schema } from '@resourcery/core';
import type { Filter, SortKey } from '@resourcery/store';

// The parts of a parsed query string. An endpoint's defaults are made of them too.

/** One query parameter, with the values of all its repetitions. */
export interface Parameter {
  /** The whole name, such as `filter[age][lt]`. */
  readonly name: string;
  /** The name before its brackets. */
  readonly family: string;
  /** What the brackets hold. A last `[]` or `[0]` only marks a list, and is left out. */
  readonly keys: readonly string[];
  /** Whether its brackets fail to pair up. It then has no keys. */
  readonly isMalformed: boolean;
  readonly values: string[];
  /** Whether it was written as a bracketed list, whose values are each literal. */
  readonly isList: boolean;
}

/** One parameter's filter. It keeps its name, so that a refusal can point at it. */
export interface NamedFilter {
  readonly parameter: string;
  readonly filter: Filter;
}

/** A request's filters, for each type that a collection can hold. */
export type Filters = Map<Schema, NamedFilter[]>;

/** How the client narrowed an included to-many. */
export interface IncludeNarrowing {
  readonly filters: Filters;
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
