import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { Customer } from './customer';
import { InvoiceLine } from './invoice-line';

/** One purchase. */
@Resource('invoices')
export class Invoice {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'datetime', required: true }) invoiceDate!: Date;
  @Attribute({ type: 'string' }) billingAddress: string | null = null;
  @Attribute({ type: 'string' }) billingCity: string | null = null;
  @Attribute({ type: 'string' }) billingState: string | null = null;
  @Attribute({ type: 'string' }) billingCountry: string | null = null;
  @Attribute({ type: 'string' }) billingPostalCode: string | null = null;
  @Attribute({ type: 'decimal', required: true }) total!: string;

  @ToOne(() => Customer, { inverse: 'invoices', required: true }) customer!: Customer;
  @ToMany(() => InvoiceLine, { inverse: 'invoice' }) lines: InvoiceLine[] = [];
}
