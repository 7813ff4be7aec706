import addFormats from 'ajv-formats';
import Ajv from 'ajv/dist/2020';

/** Closes each object that lists its members, so that one the description forgot is a failure. */
function closed(_key, value) {
  return value?.properties && value.type ? { additionalProperties: false, ...value } : value;
}

/** Checks requests and responses against a description. */
export function contractOf(description) {
  const api = JSON.parse(JSON.stringify(description), closed);
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true })).addSchema(api, 'api');
  const compiled = new Map();

  const resolve = (part) =>
    part?.$ref
      ? part.$ref
          .split('/')
          .slice(1)
          .reduce((parent, key) => parent[key], api)
      : part;

  function faultsIn(schema, value) {
    if (!compiled.has(schema)) {
      compiled.set(
        schema,
        ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/'))),
      );
    }

    const validate = compiled.get(schema);

    return validate(value) ? [] : validate.errors.map((e) => `${e.instancePath} ${e.message}`);
  }

  function operationAt(method, url) {
    const [path] = url.split('?');
    const template = path.replace(/^(\/[^/]+)\/[^/]+/, '$1/{id}');

    return api.paths[template][method.toLowerCase()];
  }

  return {
    resolve,

    requestFaults(method, url, body) {
      const [{ schema }] = Object.values(operationAt(method, url).requestBody.content);

      return faultsIn(schema, body);
    },

    /** The status must be listed by number: `default` does not count. */
    responseFaults(method, url, { status, headers, text, body }) {
      const response = resolve(operationAt(method, url).responses[status]);

      if (!response) return [`${status} is not described`];
      if (!response.content) return text === '' ? [] : ['has a body'];

      const { schema } = response.content[headers['content-type'].replace(/; profile=.*/, '')];
      const missing = Object.keys(response.headers ?? {}).filter(
        (name) => !headers[name.toLowerCase()],
      );

      return [...missing.map((name) => `lacks ${name}`), ...faultsIn(schema, body)];
    },
  };
}
