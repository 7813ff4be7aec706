import type { Dialect, DialectName } from './dialect';
import { mariadb, mysql } from './mysql/dialect';
import { postgres } from './postgres/dialect';
import { sqlite } from './sqlite/dialect';

export const DIALECTS: Readonly<Record<DialectName, Dialect>> = {
  sqlite,
  postgres,
  mysql,
  mariadb,
};
