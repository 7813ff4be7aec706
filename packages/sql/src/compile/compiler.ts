import type { Schema } from '@resourcery/core';
import type { Connection } from '@resourcery/store';

import type { Catalog } from '../catalog/catalog';
import type { Dialect } from '../dialects/dialect';
import type { Extensions } from './extensions';
import { RowReader } from './row-reader';
import { StatementCache } from './statement';
import { StatementBuilder } from './statement-builder';

/** What all the statements of one open store share. */
export class Compiler {
  private readonly readers = new Map<Schema, RowReader>();
  private readonly cache: StatementCache;

  constructor(
    readonly catalog: Catalog,
    readonly dialect: Dialect,
    private readonly extensions: Extensions,
  ) {
    this.cache = new StatementCache(dialect.syntax);
  }

  /** What a `Connection` tells the router about the store. */
  get capabilities(): Pick<Connection, 'layout' | 'operators' | 'sortKeyType' | 'supports'> {
    const { operators, sortKey } = this.extensions;

    return {
      layout: this.catalog.layout,
      operators: new Set(Object.keys(operators)),
      sortKeyType: (schema, name) => sortKey(schema, name)?.type,
      supports: Object.keys(this.dialect.types).map((name) => `type:${name}`),
    };
  }

  builder(): StatementBuilder {
    return new StatementBuilder(this.catalog, this.dialect, this.extensions, this.cache);
  }

  readerOf({ root }: Schema): RowReader {
    let reader = this.readers.get(root);

    if (!reader) this.readers.set(root, (reader = new RowReader(this.catalog, root)));

    return reader;
  }
}
