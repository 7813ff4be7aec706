import type { Schema } from '@resourcery/core';

import type { Application } from '../model/application';
import type { Part } from './json-schema';

type Section = 'schemas' | 'parameters' | 'responses';

/** A type name as the start of a component's name, which OpenAPI limits to ASCII. */
function stemOf({ type }: Schema): string {
  return type
    .split(/[^A-Za-z0-9]+/)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');
}

/** The description's shared parts. Each is built when it is first referred to, so none is unused. */
export class Components {
  readonly sections: Record<Section, Record<string, Part>> = {
    schemas: {},
    parameters: {},
    responses: {},
  };

  private readonly names = new Map<string, string>();

  constructor(readonly application: Application) {}

  /** Refers to a part that all types share. */
  shared(section: Section, name: string, build: () => Part): Part {
    return this.refer(section, `${section}/${name}`, name, build);
  }

  /** Refers to one of a type's shapes, such as `AlbumsCreate`. */
  shapeOf(schema: Schema, role: string, build: () => Part): Part {
    return this.partOf('schemas', schema, role, build);
  }

  /** Refers to a part that belongs to one type. */
  partOf(section: Section, schema: Schema, role: string, build: () => Part): Part {
    return this.refer(section, `${role}:${schema.type}`, stemOf(schema) + role, build);
  }

  private refer(section: Section, key: string, wanted: string, build: () => Part): Part {
    const parts = this.sections[section];
    let name = this.names.get(key);

    if (name === undefined) {
      name = wanted;

      // Two types can differ only in what the name leaves out.
      for (let count = 2; Object.hasOwn(parts, name); count++) name = `${wanted}${count}`;

      this.names.set(key, name);

      // The name is taken first, since building may ask for further ones.
      parts[name] = {};
      parts[name] = build();
    }

    return { $ref: `#/components/${section}/${name}` };
  }
}
