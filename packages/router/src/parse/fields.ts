import type { Schema } from '@resourcery/core';
import { isSerialized, quote } from '@resourcery/core/internal';

import type { Application } from '../model/application';
import type { Parameter } from '../model/query';
import { commaList, refuseParameter } from './query-string';

/** Reads one sparse fieldset: its type, and the names of the fields to send. */
export function parseFields(
  { registry }: Application,
  parameter: Parameter,
): [Schema, Set<string>] {
  const [type = '', ...extra] = parameter.keys;
  const schema = extra.length === 0 ? registry.find(type) : undefined;

  if (!schema) {
    refuseParameter(
      parameter.name,
      type === '' || extra.length > 0
        ? 'Write fields[TYPE]=a,b, with one type name in the brackets.'
        : `Write fields[TYPE], with a type that exists. ${quote(type)} is not one.`,
    );
  }

  const names = commaList(parameter).filter((name) => name !== 'id' && name !== 'type');

  for (const name of names) {
    const field = schema.field(name);

    if (!field || (field.kind === 'attribute' && !isSerialized(field))) {
      refuseParameter(parameter.name, `${schema.type} has no readable field ${quote(name)}.`);
    }
  }

  return [schema, new Set(names)];
}
