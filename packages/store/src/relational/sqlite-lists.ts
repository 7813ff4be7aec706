/** Any number of operands as one parameter, for `json_each`. */
export function jsonList(operands: readonly unknown[]): string {
  const items = operands.map((item) => (typeof item === 'bigint' ? item : JSON.stringify(item)));

  return `[${items.join(',')}]`;
}
