const MAX_CAUSES = 5;
const MAX_MESSAGE_LENGTH = 2000;

/** The SQLSTATE classes whose messages quote values: bad data, constraints and triggers. */
const ABOUT_VALUES = /^(?:2[123]|4[45]|P0)\w{3}$|^(?:01|HY)000$/;

/** What drivers and ORMs add to their errors, as far as it is read here. */
interface Thrown extends Partial<Error> {
  readonly code?: unknown;
  readonly sqlState?: unknown;
}

function mayQuoteData({ name, message = '', code, sqlState = code }: Thrown): boolean {
  if (name === 'SyntaxError' && message.endsWith('is not valid JSON')) return true;

  return typeof sqlState === 'string' && ABOUT_VALUES.test(sqlState);
}

/** The frames alone. A stack starts with the message, whose own lines may look like frames. */
function framesOf({ message = '', stack = '' }: Thrown): string[] {
  return stack
    .replace(message, '')
    .split('\n')
    .filter((line) => line.startsWith('    at '));
}

/** A client's text in a message must not start a log line of its own, or drive a terminal. */
function oneLine(text: string): string {
  return text
    .slice(0, MAX_MESSAGE_LENGTH)
    .replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function describe(error: unknown): string {
  if (typeof error !== 'object' || error === null) return oneLine(String(error));

  const { name = 'Error', message = '', code } = error as Thrown;
  const label = typeof code === 'string' || typeof code === 'number' ? `${name} [${code}]` : name;
  const words = mayQuoteData(error) ? '(withheld, since it may quote data)' : message;

  return [oneLine(`${label}: ${words}`), ...framesOf(error)].join('\n');
}

/**
 * An error and its causes as text for a log: names, codes, messages and stack frames. Every other
 * property is left out, since that is where drivers put statements, parameters and rows.
 */
export function summarize(error: unknown): string {
  try {
    const chain = [error];

    while (chain.length <= MAX_CAUSES) {
      const cause = (chain.at(-1) as Thrown | null | undefined)?.cause;
      if (cause === undefined) break;

      chain.push(cause);
    }

    return chain.map(describe).join('\nCaused by ');
  } catch {
    return 'Something was thrown that cannot be described.';
  }
}
