import { endOfString } from './json-scan';

const TOKEN = /[ \t\r\n{}[\]:\d.eE+-]+|,(?![ \t\r\n]*[}\]])|true|false|null/y;

/** Advice for common mistakes, by the text at which parsing stopped. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^[“”„«»‘’']/, 'Strings and names take straight double quotes'],
  [/^[/#]/, 'JSON has no comments'],
  [/^```/, 'Remove the Markdown fence'],
  [/^(?:NaN|Infinity)/, 'JSON has no NaN or Infinity'],
  [/^,/, 'The last item takes no comma'],
  [/^\ufeff/, 'A byte-order mark can only be the first character'],
  [/^[\p{Z}\p{C}]/u, 'Remove this invisible character'],
];

/** The first character outside a string that is not valid in JSON. */
function findInvalidCharacter(text: string, end: number): number | undefined {
  for (let index = 0; index <= end && index < text.length;) {
    TOKEN.lastIndex = index;

    if (text[index] === '"') index = endOfString(text, index) + 1;
    else if (TOKEN.test(text)) index = TOKEN.lastIndex;
    else return index;
  }

  return undefined;
}

/** A position as an editor shows it, whichever line ends the text has. */
export function describePosition(text: string, position: number): string {
  let line = 1;
  let start = 0;

  for (let index = 0; index < position; index++) {
    if (text[index] === '\n' || (text[index] === '\r' && text[index + 1] !== '\n')) {
      line++;
      start = index + 1;
    }
  }

  return `line ${line}, column ${position - start + 1}`;
}

function describeInvalidCharacter(text: string, position: number): string {
  const code = text.codePointAt(position) as number;
  const character = String.fromCodePoint(code);
  const advice = ADVICE.find(([form]) => form.test(text.slice(position, position + 8)))?.[1];

  const name = /[!-~]/.test(character)
    ? `"${character}"`
    : `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;

  return `Unexpected ${name} at ${describePosition(text, position)}${advice ? `. ${advice}` : ''}`;
}

/** Says where parsing stopped and why, without the engine's excerpt, which may hold a secret. */
export function describeFailure(text: string, { message }: Error): string {
  const isExcerpt = message.endsWith('is not valid JSON');
  const digits = isExcerpt ? undefined : /at position (\d+)/.exec(message)?.[1];
  const invalid = findInvalidCharacter(text, Number(digits ?? Infinity));

  if (invalid !== undefined) return describeInvalidCharacter(text, invalid);
  if (isExcerpt) return /^Unexpected token '.'/.exec(message)?.[0] ?? 'Unexpected token';
  if (digits === undefined) return message;

  const reason = message.replace(/(?: in JSON)? at position.*$/s, '');

  return `${reason} at ${describePosition(text, Number(digits))}`;
}
