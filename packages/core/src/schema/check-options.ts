import type { AttributeOptions, IdOptions, ToManyOptions, ToOneOptions } from '../declare/options';
import type { Collected } from './collect-declarations';
import type { Schema } from './schema';

/** Every option of one kind of member, with the values that it takes, where they can be listed. */
type Allowed<Options> = Record<keyof Options, readonly unknown[] | undefined>;

const FLAG = [true, false];

const FIELD = {
  name: undefined,
  description: undefined,
  required: FLAG,
  readOnly: FLAG,
  immutable: FLAG,
  backing: undefined,
  needs: undefined,
};

const ID: Allowed<IdOptions> = {
  type: undefined,
  generate: undefined,
  client: ['forbidden', 'allowed', 'required'],
  backing: undefined,
};

const ATTRIBUTE: Allowed<AttributeOptions> = {
  ...FIELD,
  type: undefined,
  nullable: FLAG,
  unique: FLAG,
  writeOnly: FLAG,
  hidden: FLAG,
  validate: undefined,
  transform: FLAG,
  sortable: FLAG,
  filterable: undefined,
};

const TO_ONE: Allowed<ToOneOptions> = {
  ...FIELD,
  inverse: undefined,
  includable: FLAG,
  onDelete: ['restrict', 'nullify', 'cascade'],
};

const TO_MANY: Allowed<ToManyOptions> = { ...TO_ONE, linkage: ['always'], replace: FLAG };

const ALLOWED = { id: ID, attribute: ATTRIBUTE, 'to-one': TO_ONE, 'to-many': TO_MANY };

function isValidator(value: unknown): boolean {
  return typeof value === 'function' || '~standard' in Object(value);
}

/** In plain JavaScript, an unnoticed typo such as `writeonly` would leak a secret. */
export function* checkOptions({ model }: Schema, { fields }: Collected): Iterable<string> {
  for (const { kind, property, options } of fields.values()) {
    const allowed: Allowed<Record<string, unknown>> = ALLOWED[kind];
    const place = `${model.name}.${property}`;

    for (const [option, value] of Object.entries(options as Record<string, unknown>)) {
      if (value === undefined) continue;

      const values = allowed[option];

      if (!Object.hasOwn(allowed, option)) {
        yield `${place} has the unknown option "${option}". Use one of: ${Object.keys(allowed).join(', ')}.`;
      } else if (values && !values.includes(value)) {
        yield `${place} has an unknown value for ${option}. Use one of: ${values.join(', ')}.`;
      } else if (option === 'validate' && !isValidator(value)) {
        yield `${place} has a validate option that cannot be run. Give it a function or a Standard Schema.`;
      }
    }
  }
}
