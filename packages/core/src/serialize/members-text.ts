/** One member of a JSON object, and how its value is found and written. */
export interface TextMember {
  readonly name: string;
  /** The property to read. */
  readonly property: string;
  /** Reads the value, where reading the property is not enough. */
  readonly read?: (source: object) => unknown;
  /** Writes `null` for a value that is undefined, instead of leaving the member out. */
  readonly isAlwaysPresent?: boolean;
  readonly text: (value: unknown) => string;
}

/** Writes `,"attributes":{…}` for a source, or nothing if it has no values. */
export type AttributesText = (source: object) => string;

const OPENING = ',"attributes":{';

let canGenerate = true;

function valueOf({ read, property, isAlwaysPresent }: TextMember, source: object): unknown {
  const value = read ? read(source) : (source as Record<string, unknown>)[property];

  return isAlwaysPresent ? (value ?? null) : value;
}

/** Leaves out the members that are undefined. */
function textOfValues(members: readonly TextMember[], values: readonly unknown[]): string {
  let text = '';

  members.forEach((member, index) => {
    const value = values[index];

    if (value !== undefined) {
      text += `${text ? ',' : OPENING}${JSON.stringify(member.name)}:${member.text(value)}`;
    }
  });

  return text && text + '}';
}

/**
 * A function of its own for each list of members lets the engine specialise every property read,
 * which a shared loop cannot. Names enter the source only as JSON string literals.
 */
function generate(members: readonly TextMember[]): AttributesText {
  const literal = JSON.stringify;
  const values = members.map((_, index) => `value${index}`);

  const bindings = members.map((_, index) => `const text${index} = members[${index}].text;`);

  const reads = members.map(({ read, property, isAlwaysPresent }, index) => {
    const expression = read ? `members[${index}].read(source)` : `source[${literal(property)}]`;

    return `const value${index} = ${expression}${isAlwaysPresent ? ' ?? null' : ''};`;
  });

  const pieces = members.map(({ name }, index) => {
    const key = `${index === 0 ? OPENING : ','}${literal(name)}:`;

    return `${literal(key)} + text${index}(value${index})`;
  });

  const source = `${bindings.join('\n')}
    return function attributesText(source) {
      ${reads.join('\n')}
      if (${values.map((value) => `${value} === undefined`).join(' || ')}) {
        return textOfValues(members, [${values.join(', ')}]);
      }
      return ${pieces.join(' + ')} + '}';
    };`;

  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the comment above
  const build = new Function('members', 'textOfValues', source) as (
    ...bound: [readonly TextMember[], typeof textOfValues]
  ) => AttributesText;

  return build(members, textOfValues);
}

/** Prepares the fastest writer that this runtime allows. */
export function compileAttributesText(members: readonly TextMember[]): AttributesText {
  if (canGenerate && members.length > 0) {
    try {
      return generate(members);
    } catch (error) {
      // A content security policy, or Node's --disallow-code-generation-from-strings.
      if ((error as Error).name !== 'EvalError') throw error;
      canGenerate = false;
    }
  }

  return (source) =>
    textOfValues(
      members,
      members.map((member) => valueOf(member, source)),
    );
}
