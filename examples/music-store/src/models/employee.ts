import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { Customer } from './customer';

/** A member of staff. */
@Resource('employees')
export class Employee {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string', required: true }) lastName!: string;
  @Attribute({ type: 'string', required: true }) firstName!: string;
  @Attribute({ type: 'string' }) title: string | null = null;
  @Attribute({ type: 'datetime' }) birthDate: Date | null = null;
  @Attribute({ type: 'datetime' }) hireDate: Date | null = null;
  @Attribute({ type: 'string' }) address: string | null = null;
  @Attribute({ type: 'string' }) city: string | null = null;
  @Attribute({ type: 'string' }) state: string | null = null;
  @Attribute({ type: 'string' }) country: string | null = null;
  @Attribute({ type: 'string' }) postalCode: string | null = null;
  @Attribute({ type: 'string' }) phone: string | null = null;
  @Attribute({ type: 'string' }) fax: string | null = null;
  @Attribute({ type: 'string' }) email: string | null = null;

  @ToOne(() => Employee, { inverse: 'reports', onDelete: 'restrict' }) manager: Employee | null =
    null;
  @ToMany(() => Employee, { inverse: 'manager' }) reports: Employee[] = [];
  @ToMany(() => Customer, { inverse: 'supportRep' }) customers: Customer[] = [];
}
