import type { TableColumn } from '../catalog/table';
import type { Codec } from '../codecs/codec';

export const TRUE = '1 = 1';
export const FALSE = '1 = 0';

/** A column or an expression, and how its values are handled. */
export interface Term {
  readonly sql: string;
  readonly codec: Codec;
}

/** A column of the table that has this alias. */
export function columnSql(alias: string, { sql, expression }: TableColumn): string {
  return expression ? `(${expression(alias)})` : `${alias}.${sql}`;
}

export function termOf(alias: string, column: TableColumn): Term {
  return { sql: columnSql(alias, column), codec: column.codec };
}

export function termsOf(alias: string, columns: readonly TableColumn[]): Term[] {
  return columns.map((column) => termOf(alias, column));
}

export function listOf(terms: readonly Term[]): string {
  return terms.map(({ sql }) => sql).join(', ');
}

/** A key as one value, for `in`. */
export function tupleOf(key: readonly Term[]): string {
  return key.length === 1 ? listOf(key) : `(${listOf(key)})`;
}

/** A key as a subquery selects it, under names that `aliasedKey` refers to. */
export function selectKey(key: readonly Term[]): string {
  return key.map(({ sql }, index) => `${sql} as k${index}`).join(', ');
}

/** The key that a subquery has selected with `selectKey`. */
export function aliasedKey(alias: string, key: readonly Term[]): Term[] {
  return key.map(({ codec }, index) => ({ sql: `${alias}.k${index}`, codec }));
}

/** Two keys are equal, column by column. */
export function keysEqual(left: readonly Term[], right: readonly Term[]): string {
  return allOf(left.map(({ sql }, index) => `${sql} = ${right[index]?.sql}`));
}

export function allOf(conditions: readonly string[]): string {
  return conditions.filter((condition) => condition !== TRUE).join(' and ') || TRUE;
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length > 1 ? `(${conditions.join(' or ')})` : (conditions[0] ?? FALSE);
}

export function where(conditions: readonly string[]): string {
  const condition = allOf(conditions);

  return condition === TRUE ? '' : ` where ${condition}`;
}
