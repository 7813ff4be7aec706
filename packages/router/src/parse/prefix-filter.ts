/** A condition written as `operator:operand`. */
export interface PrefixCondition {
  readonly operator: string;
  readonly operand: unknown;
}

// A quote inside a string is doubled or follows a backslash.
const LITERAL =
  /\s*(?:'((?:[^'\\]|''|\\.)*)'|"((?:[^"\\]|""|\\.)*)"|(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null))\s*(,|$)/sy;

const BRACKETED = /^\[(.*)\]$|^\((.*)\)$/s;

/** Any other backslash stays, since it means something in a pattern. */
function unquote(text: string, mark: string): string {
  return text.replace(/''|""|\\./gs, (pair) =>
    pair === mark + mark || pair === `\\${mark}` ? mark : pair === '\\\\' ? '\\' : pair,
  );
}

/** Numbers and booleans stay text, to be read by the attribute's own type with no digit lost. */
function literalsIn(text: string): (string | null)[] | undefined {
  const literals: (string | null)[] = [];

  LITERAL.lastIndex = 0;

  for (let match = LITERAL.exec(text); match; match = LITERAL.exec(text)) {
    const [, single, double, bare, separator] = match;

    if (bare !== undefined) literals.push(bare === 'null' ? null : bare);
    else literals.push(single === undefined ? unquote(double ?? '', '"') : unquote(single, "'"));

    if (separator === '') return literals;
  }

  return undefined;
}

/** Reads `endswith:'son'` or `in:[1,2]`. Text of any other form is a literal value, and gives nothing. */
export function parsePrefixCondition(
  text: string,
  isOperator: (name: string) => boolean,
): PrefixCondition | undefined {
  const colon = text.indexOf(':');
  const operator = text.slice(0, colon);
  if (colon === -1 || !isOperator(operator)) return undefined;

  const rest = text.slice(colon + 1);
  const list = BRACKETED.exec(rest);
  const inner = list ? (list[1] ?? list[2] ?? '') : rest;
  const operand = list && inner.trim() === '' ? [] : literalsIn(inner);

  return operand && { operator, operand };
}
