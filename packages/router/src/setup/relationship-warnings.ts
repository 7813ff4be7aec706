import type { RelationshipSchema } from '@resourcery/core';
import { placeOf } from '@resourcery/core/internal';
import type { Warning } from '@resourcery/store';

import type { Application } from '../model/application';

/** Whether clients can write a relationship without the model saying that this is meant. */
function isWritableByDefault(application: Application, relationship: RelationshipSchema): boolean {
  const { operations } = application.endpointOf(relationship.schema);

  return (
    !relationship.readOnly &&
    relationship.declared.readOnly !== false &&
    (operations.has('create') || operations.has('update'))
  );
}

/** Finds each many-to-many that is `readOnly` on one side, and can still be changed from the other. */
export function* oneSidedReadOnlyWarnings(application: Application): Iterable<Warning> {
  const { layout } = application.store;
  const reported = new Set<object>();

  for (const relationship of layout.schemas.flatMap(({ relationships }) => relationships)) {
    if (relationship.computed || !relationship.declared.readOnly) continue;

    for (const target of relationship.targets) {
      const storage = layout.storageOf(relationship, target);
      const inverse = relationship.inverseOn(target);

      if (storage.kind !== 'join' || reported.has(storage.join)) continue;
      if (!inverse || !isWritableByDefault(application, inverse)) continue;

      reported.add(storage.join);

      yield {
        code: 'one-sided-read-only',
        message:
          `${placeOf(relationship)} is readOnly, but clients can change the same links through ${placeOf(inverse)}. ` +
          `Make ${placeOf(inverse)} readOnly too or, if it is meant to be written, give it readOnly: false.`,
      };
    }
  }
}
