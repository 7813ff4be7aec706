import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import addFormats from 'ajv-formats';
import Ajv from 'ajv/dist/2020';

const folder = process.env.RESOURCERY_TEST_DATA;

function compile(path) {
  const ajv = new Ajv({ strict: false, allErrors: true });

  addFormats(ajv);

  // The schema is for 1.0, where a link had to be absolute. 1.1 allows any URI reference.
  ajv.addFormat('uri', ajv.formats['uri-reference']);

  return ajv.compile(JSON.parse(readFileSync(path, 'utf8')));
}

const validate = folder && compile(join(folder, 'jsonapi', 'schema.json'));

/** A copy of a document without what 1.1 and the atomic extension added, as 1.0 documents. */
function asVersionOne(document) {
  const { 'atomic:results': results, ...rest } = structuredClone(document);

  for (const error of rest.errors ?? []) {
    delete error.links?.type;
    delete error.source?.header;
  }

  return results ? [{ meta: {}, ...rest }, ...results.filter(({ data }) => data)] : [rest];
}

/** Throws if a response document breaks the JSON:API project's own JSON Schema. */
export function checkOfficialSchema(document) {
  for (const part of validate ? asVersionOne(document) : []) {
    if (!validate(part)) {
      throw new Error(
        `${JSON.stringify(part)}\nbreaks the official schema:\n${JSON.stringify(validate.errors, null, 2)}`,
      );
    }
  }
}
