import { escapeText } from '../documents/json';

/** A place in a template for a value. If it occurs more than once, the value is still read once. */
export interface Placeholder<Source> {
  /** The properties that lead from the source to the value, or a function that gives it. */
  readonly from: readonly string[] | ((source: Source) => unknown);
  /** Writes the value. */
  readonly text: (value: never) => string;
  /** Writes a string as a JSON string, and asks `text` only about other values. */
  readonly quotesStrings?: boolean;
  /** Makes the whole template give nothing if the value is undefined. */
  readonly isRequired?: boolean;
}

/** Fixed text, and the placeholders in it. */
export type Template<Source> = readonly (string | Placeholder<Source>)[];

/** Fills a template in. */
export type CompiledTemplate<Source> = (source: Source) => string | undefined;

let canGenerate = true;

function interpret<Source>(template: Template<Source>, source: Source): string | undefined {
  const texts = new Map<Placeholder<Source>, string>();

  for (const placeholder of template) {
    if (typeof placeholder === 'string' || texts.has(placeholder)) continue;

    const { from, text, quotesStrings, isRequired } = placeholder;
    const value =
      typeof from === 'function'
        ? from(source)
        : from.reduce<unknown>((owner, key) => (owner as Record<string, unknown>)[key], source);

    if (value === undefined && isRequired) return undefined;

    texts.set(
      placeholder,
      quotesStrings && typeof value === 'string' ? JSON.stringify(value) : text(value as never),
    );
  }

  return template.map((part) => (typeof part === 'string' ? part : texts.get(part))).join('');
}

/** The statements that read placeholder number `n`, and leave its text in `text<n>`. */
function statementsFor<Source>(
  { from, quotesStrings, isRequired }: Placeholder<Source>,
  n: number,
): string {
  const read =
    typeof from === 'function'
      ? `read${n}(source)`
      : `source${from.map((key) => `[${JSON.stringify(key)}]`).join('')}`;

  return `
    const value${n} = ${read};
    ${isRequired ? `if (value${n} === undefined) return undefined;` : ''}
    const quoted${n} = ${quotesStrings ? `typeof value${n} === 'string'` : 'false'};
    const text${n} = quoted${n} ? escapeText(value${n}) : write${n}(value${n});`;
}

/**
 * The expression for the fixed text between two placeholders, including their quotation marks.
 * Joining strings costs by the piece, so a separate piece for each mark would double the work.
 */
function expressionFor(
  fixed: string,
  before: number | undefined,
  after: number | undefined,
): string {
  if (before !== undefined) {
    return `(quoted${before} ? ${expressionFor(`"${fixed}`, undefined, after)} : ${expressionFor(fixed, undefined, after)})`;
  }

  return after === undefined
    ? JSON.stringify(fixed)
    : `(quoted${after} ? ${JSON.stringify(`${fixed}"`)} : ${JSON.stringify(fixed)})`;
}

/**
 * A function of its own for each template lets the engine specialise every read and call, which a
 * shared loop cannot. Names enter the source only as JSON string literals, and values never do.
 */
function generate<Source>(template: Template<Source>): CompiledTemplate<Source> {
  const placeholders = [...new Set(template.filter((part) => typeof part !== 'string'))];
  const pieces: string[] = [];
  let previous: number | undefined;
  let fixed = '';

  for (const part of template) {
    if (typeof part === 'string') {
      fixed += part;
      continue;
    }

    const n = placeholders.indexOf(part);

    pieces.push(expressionFor(fixed, previous, n), `text${n}`);
    previous = n;
    fixed = '';
  }

  const source = `
    ${placeholders.map((_, n) => `const { from: read${n}, text: write${n} } = placeholders[${n}];`).join('\n')}
    return function fillTemplate(source) {
      ${placeholders.map(statementsFor).join('')}
      return ${[...pieces, expressionFor(fixed, previous, undefined)].join(' + ')};
    };`;

  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the comment above
  const build = new Function('placeholders', 'escapeText', source) as (
    ...bound: unknown[]
  ) => CompiledTemplate<Source>;

  return build(placeholders, escapeText);
}

/** Prepares the fastest way to fill a template in that this runtime allows. */
export function compileTemplate<Source>(template: Template<Source>): CompiledTemplate<Source> {
  if (canGenerate) {
    try {
      return generate(template);
    } catch (error) {
      // A content security policy, or Node's --disallow-code-generation-from-strings.
      if ((error as Error).name !== 'EvalError') throw error;
      canGenerate = false;
    }
  }

  return (source) => interpret(template, source);
}
