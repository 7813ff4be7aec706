import type { Schema } from '@resourcery/core';
import type { SortKey } from '@resourcery/store';

import type { ControllerOptions, Operation } from './controller';
import type { IncludeTree } from './query';

/** One resource type as it is served, with its controller's options resolved. */
export interface Endpoint {
  readonly schema: Schema;
  /** The URL segment, not encoded. */
  readonly path: string;
  /** The URL segment as it stands in links. */
  readonly segment: string;
  readonly operations: ReadonlySet<Operation>;
  readonly options: ControllerOptions;
  readonly pageSize: number;
  readonly isStored: boolean;
  /** A cursor is a position in the store's order, which a controller's own list does not have. */
  readonly canPageByCursor: boolean;
  defaultSort: readonly SortKey[];
  defaultInclude: IncludeTree | undefined;
}
