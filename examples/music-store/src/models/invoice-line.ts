import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';

import { Invoice } from './invoice';
import { Track } from './track';

/** One track on an invoice. */
@Resource('invoice-lines')
export class InvoiceLine {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'decimal', required: true }) unitPrice!: string;
  @Attribute({ type: 'integer', required: true }) quantity!: number;

  @ToOne(() => Invoice, { inverse: 'lines', required: true }) invoice!: Invoice;
  @ToOne(() => Track, { required: true }) track!: Track;
}
