import type { Feature } from '../feature';
import { ACCESSORS } from './accessors';
import { ARRAYS } from './arrays';
import { CLIENT_IDS } from './client-ids';
import { HIERARCHIES } from './hierarchies';
import { IDS } from './ids';
import { INCLUDES } from './includes';
import { MANY_TO_MANY } from './many-to-many';
import { NEEDS } from './needs';
import { ON_DELETE } from './on-delete';
import { ONE_TO_MANY } from './one-to-many';
import { ONE_TO_ONE } from './one-to-one';
import { OPERATORS } from './operators';
import { PAGING } from './paging';
import { PATHS } from './paths';
import { POLYMORPHISM } from './polymorphism';
import { CONSTRUCTORS, PRIVATE_FIELDS } from './private-state';
import { SELF_RELATIONSHIPS, SYMMETRIC_RELATIONSHIPS } from './self-relationships';
import { SORTING } from './sorting';
import { STATEMENTS } from './statements';
import { TRANSACTIONS } from './transactions';
import { UNIQUENESS } from './uniqueness';
import { VALUES } from './values';

/** In the order in which a new store is best made to pass them. */
export const FEATURES: readonly Feature[] = [
  IDS,
  CLIENT_IDS,
  VALUES,
  ARRAYS,
  OPERATORS,
  UNIQUENESS,
  TRANSACTIONS,
  ONE_TO_MANY,
  ONE_TO_ONE,
  MANY_TO_MANY,
  SELF_RELATIONSHIPS,
  SYMMETRIC_RELATIONSHIPS,
  ON_DELETE,
  PATHS,
  SORTING,
  PAGING,
  INCLUDES,
  STATEMENTS,
  HIERARCHIES,
  POLYMORPHISM,
  ACCESSORS,
  CONSTRUCTORS,
  PRIVATE_FIELDS,
  NEEDS,
];
