import { Exclude, type TransformFnParams } from 'class-transformer';

import { getOrCreate } from '../cache';
import { isObject } from '../documents/json';

// The only use of class-transformer's private metadata.
// test/values/library-internals.test.ts fails if its shape changes.

/** For each class, what each of its members declares. */
type Table = Map<unknown, Map<unknown, unknown>>;

const TABLES = [
  '_typeMetadatas',
  '_transformMetadatas',
  '_exposeMetadatas',
  '_excludeMetadatas',
] as const;

/** class-transformer's metadata, which has had this shape since 0.2. */
type Storage = Record<(typeof TABLES)[number], Table>;

interface OldTransform {
  transformFn(value: unknown, obj: unknown, type: unknown): unknown;
}

declare const require: { cache?: Record<string, { exports?: unknown } | undefined> } | undefined;

/** Marks the storage of the copy that core imports. */
class Marker {}

Exclude()(Marker);

/** The storage of each loaded copy, by its file. A bundle has no list of files, and so none. */
function loadedStorages(): [string, Storage][] {
  const modules = (typeof require === 'undefined' ? undefined : require.cache) ?? {};

  return Object.keys(modules).flatMap((file): [string, Storage][] => {
    const exported = file.endsWith('storage.js') ? modules[file]?.exports : undefined;
    if (!isObject(exported) || !('defaultMetadataStorage' in exported)) return [];

    const storage = exported.defaultMetadataStorage as Storage | undefined;

    return TABLES.every((table) => storage?.[table] instanceof Map)
      ? [[file, storage as Storage]]
      : [];
  });
}

/** Up to 0.3.1, which had no cjs folder, a transform took its arguments one by one. */
function withNamedArguments(transforms: unknown): unknown {
  return (transforms as OldTransform[]).map((old) => ({
    ...old,
    transformFn: ({ value, obj, type }: TransformFnParams) => old.transformFn(value, obj, type),
  }));
}

/**
 * Each copy of class-transformer sees only its own decorators, and would send what another copy's
 * `@Exclude` hides. This gives core's copy the decorators of all the others.
 */
export function importMetadataOfOtherCopies(): void {
  const storages = loadedStorages();
  const target = storages.find(([, storage]) => storage._excludeMetadatas.has(Marker))?.[1];
  if (!target) return;

  for (const [file, other] of storages.filter(([, storage]) => storage !== target)) {
    for (const table of TABLES) {
      const isOld = table === '_transformMetadatas' && !/cjs[/\\]storage\.js$/.test(file);

      for (const [model, members] of other[table]) {
        const merged = getOrCreate(target[table], model, () => new Map());

        for (const [property, metadata] of members) {
          if (merged.has(property)) continue;

          merged.set(property, isOld ? withNamedArguments(metadata) : metadata);
        }
      }
    }
  }
}
