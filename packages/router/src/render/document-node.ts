import type { FieldSchema, RelationshipSchema } from '@resourcery/core';
import type { CompiledTemplate, ResourcePlan } from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import type { IncludeNarrowing } from '../model/query';

// What `loading` prepares for a document, and `render` turns into text.

/** A plan's writers, each compiled on first use. */
export interface Writers {
  fromRow?: CompiledTemplate<DocumentNode>;
  fromInstance?: CompiledTemplate<DocumentNode>;
}

/** How one type is shown to one caller. */
export interface View {
  readonly plan: ResourcePlan;
  /** Whether a resource can be written from its row, without building an instance. */
  readonly isPlain: boolean;
  /** The paths to load before the attributes are read. */
  readonly needs: readonly string[];
  readonly writers: Writers;
  readonly isReadable: (field: FieldSchema) => boolean;
  /** What stands between the base and the id in a resource's URL. Absent if it cannot be read there. */
  readonly path: string | undefined;
  /** The to-ones whose linkage is simply the row's foreign key: the caller may see all their targets. */
  readonly foreignKeys: ReadonlySet<RelationshipSchema>;
}

/** What a document shows of one relationship of one resource. */
export interface ShownLinkage {
  readonly members: readonly Entry[];
  readonly narrowing: IncludeNarrowing | undefined;
  readonly isTruncated: boolean;
}

/** One resource of a document. */
export interface DocumentNode {
  readonly entry: Entry;
  readonly view: View;
  /** Absent if the resource cannot be read at a URL of its own. */
  readonly url: string | undefined;
  shown: Map<RelationshipSchema, ShownLinkage> | undefined;
}
