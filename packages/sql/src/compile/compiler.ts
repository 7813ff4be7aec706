import type { Schema } from '@resourcery/core';

import type { SqlOperator } from '../options';
import type { Blueprint } from '../tables/blueprint';
import { RowReader } from './row-reader';
import { Scope } from './scope';
import { Shapes, type Statement } from './statement';

/** What all the statements of one open store share. */
export class Compiler {
  private readonly readers = new Map<Schema, RowReader>();
  private readonly shapes: Shapes;

  constructor(
    readonly blueprint: Blueprint,
    private readonly operators: Readonly<Record<string, SqlOperator>>,
  ) {
    this.shapes = new Shapes(blueprint.dialect);
  }

  scope(): Scope {
    return new Scope(this.blueprint, this.operators);
  }

  readerOf({ root }: Schema): RowReader {
    let reader = this.readers.get(root);

    if (!reader) {
      reader = new RowReader(this.blueprint, this.blueprint.tableOf(root));
      this.readers.set(root, reader);
    }

    return reader;
  }

  statement(text: string, { bind }: Scope): Statement {
    return this.shapes.statement(text, bind.values);
  }
}
