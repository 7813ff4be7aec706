import * as core from '@resourcery/core';

const ON_MEMBERS = [
  'IdAttribute',
  'Attribute',
  'ToOne',
  'ToMany',
  'Setter',
  'Adder',
  'Extender',
  'Remover',
  'Constructor',
  'Restore',
  'Validate',
];

describe('a decorator without parentheses is refused', () => {
  test.each(ON_MEMBERS)('@%s as a legacy decorator', (name) => {
    const decorator = core[name];

    expect(() => {
      class Note {
        @decorator text?: string;
      }

      return Note;
    }).toThrow(`Note.text has @${name} with no parentheses. Write @${name}().`);
  });

  test.each(ON_MEMBERS)('@%s as a standard decorator', (name) => {
    const context = { kind: 'field', name: 'text', addInitializer() {} };

    expect(() => core[name](undefined, context)).toThrow(`text has @${name} with no parentheses`);
  });

  test('@Resource', () => {
    class Note {}

    expect(() => core.Resource(Note as never)).toThrow('Note has @Resource with no parentheses');
  });
});
