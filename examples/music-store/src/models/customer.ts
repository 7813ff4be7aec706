import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { Employee } from './employee';
import { Invoice } from './invoice';

/** Someone who buys tracks. */
@Resource('customers')
export class Customer {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string', required: true }) firstName!: string;
  @Attribute({ type: 'string', required: true }) lastName!: string;
  @Attribute({ type: 'string' }) company: string | null = null;
  @Attribute({ type: 'string' }) address: string | null = null;
  @Attribute({ type: 'string' }) city: string | null = null;
  @Attribute({ type: 'string' }) state: string | null = null;
  @Attribute({ type: 'string' }) country: string | null = null;
  @Attribute({ type: 'string' }) postalCode: string | null = null;
  @Attribute({ type: 'string' }) phone: string | null = null;
  @Attribute({ type: 'string' }) fax: string | null = null;
  @Attribute({ type: 'string', required: true }) email!: string;

  @ToOne(() => Employee, { inverse: 'customers', onDelete: 'restrict' })
  supportRep: Employee | null = null;
  @ToMany(() => Invoice, { inverse: 'customer' }) invoices: Invoice[] = [];
}
