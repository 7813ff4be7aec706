import type { Dialect } from './dialect';
import { mariadb, mysql } from './mysql/dialect';
import { postgres } from './postgres/dialect';
import { sqlite } from './sqlite/dialect';

/** The kinds of database. */
export type DialectName = 'sqlite' | 'postgres' | 'mysql' | 'mariadb';

export const DIALECTS: Readonly<Record<DialectName, Dialect>> = {
  sqlite,
  postgres,
  mysql,
  mariadb,
};
