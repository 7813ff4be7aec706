import type { RelationshipSchema, Schema } from '@resourcery/core';
import { branchesOf, groupBy, type Entry, type Relatives } from '@resourcery/store/internal';

import { tooManyResources } from '../model/limits';
import type { IncludeEdge, IncludeNarrowing, IncludeTree } from '../model/query';
import type { DocumentNode, ShownLinkage, View } from '../render/document-node';
import { loadIncluded } from './includes';
import type { ScopedReader } from './scoped-reader';
import { viewOf } from './views';

/** Most ids are digits, and this loop is faster than calling `encodeURIComponent` on them. */
function segmentOf(id: string): string {
  for (let index = 0; index < id.length; index++) {
    const code = id.charCodeAt(index);

    if (code < 0x30 || code > 0x39) return encodeURIComponent(id);
  }

  return id;
}

/** Loads the resources and linkage of one document, with one query for each included relationship. */
export class DocumentLoader {
  readonly included: DocumentNode[] = [];

  private readonly nodes = new Map<Schema, Map<string, DocumentNode>>();
  private readonly views = new Map<Schema, View>();
  private size = 0;
  /** Whether a controller gave an instance that has no row to take its foreign keys from. */
  private hasUnstoredEntry = false;

  constructor(
    private readonly reader: ScopedReader,
    /** What links start with. */
    private readonly base: string,
    private readonly fields: ReadonlyMap<Schema, ReadonlySet<string>>,
  ) {}

  /** The nodes of some entries. Those that are new to the document are also put in `list`. */
  async add(entries: Iterable<Entry>, list?: DocumentNode[]): Promise<DocumentNode[]> {
    const nodes: DocumentNode[] = [];

    for (const entry of entries) {
      const { schema, id } = entry;
      const view = this.views.get(schema) ?? (await this.addView(schema));
      const ofType = this.nodes.get(schema) as Map<string, DocumentNode>;
      let node = ofType.get(id);

      if (!node) {
        const url = view.path && this.base + view.path + segmentOf(id);

        ofType.set(id, (node = { entry, view, url, shown: undefined }));
        list?.push(node);
        this.hasUnstoredEntry ||= !entry.row;

        if (++this.size > this.reader.application.limits.resources) {
          throw tooManyResources(this.reader.application.limits);
        }
      }

      nodes.push(node);
    }

    return nodes;
  }

  async include(parents: readonly DocumentNode[], tree: IncludeTree): Promise<void> {
    for (const edge of tree.values()) {
      const reached = new Set<Entry>();

      for (const [relationship, group] of groupByRelationship(parents, edge)) {
        await this.loadLinkage(group, relationship, edge.narrowing, reached);
      }

      const nodes = await this.add(reached, this.included);

      if (edge.below.size > 0) await this.include(nodes, edge.below);
    }
  }

  /** Loads the linkage that no include has, and what computed attributes read. */
  async complete(): Promise<void> {
    for (const [schema, { plan, foreignKeys, needs }] of this.views) {
      const nodes = this.nodes.get(schema) as Map<string, DocumentNode>;

      for (const relationship of plan.relationships) {
        const isLinked = relationship.kind === 'to-one' || relationship.linkage !== undefined;
        if (!isLinked || (foreignKeys.has(relationship) && !this.hasUnstoredEntry)) continue;

        const unlinked = [...nodes.values()].filter(({ shown }) => !shown?.has(relationship));

        if (unlinked.length > 0) await this.loadLinkage(unlinked, relationship);
      }

      if (needs.length > 0) {
        await this.reader.loadNeeds(
          Array.from(nodes.values(), ({ entry }) => entry),
          needs,
        );
      }
    }
  }

  private async addView(schema: Schema): Promise<View> {
    const view = await viewOf(this.reader.access, schema, this.fields.get(schema));

    this.views.set(schema, view);
    this.nodes.set(schema, new Map());

    return view;
  }

  private async loadLinkage(
    nodes: readonly DocumentNode[],
    relationship: RelationshipSchema,
    narrowing?: IncludeNarrowing,
    reached?: Set<Entry>,
  ): Promise<void> {
    const parents = nodes.map(({ entry }) => entry);
    const limit = narrowing?.limit ?? Infinity;
    const branches: Relatives[] = [];

    for (const target of branchesOf(relationship)) {
      branches.push(await loadIncluded(this.reader, parents, relationship, target, narrowing));
    }

    for (const node of nodes) {
      const found =
        branches.length === 1
          ? (branches[0]?.get(node.entry) ?? [])
          : branches.flatMap((branch) => branch.get(node.entry) ?? []);
      const isTruncated = found.length > limit;
      const members = isTruncated ? found.slice(0, limit) : found;
      const own = node.entry.ownRelationship(relationship);

      if (reached) for (const member of members) reached.add(member);

      // The row's foreign key is the linkage already, provided that its target exists.
      if (members.length > 0 && node.entry.row && node.view.foreignKeys.has(own)) continue;

      node.shown ??= new Map();
      node.shown.set(own, merge(node.shown.get(own), { members, narrowing, isTruncated }));
    }
  }
}

/** Whether a subclass's relationship has the same relatives as an ancestor's. It may be redeclared. */
function loadsAlike(inherited: RelationshipSchema, own: RelationshipSchema): boolean {
  return (
    inherited.property === own.property &&
    inherited.kind === own.kind &&
    inherited.computed === own.computed &&
    inherited.needs.join() === own.needs.join() &&
    inherited.targets.length === own.targets.length &&
    inherited.targets.every(
      (target) =>
        own.targets.includes(target) &&
        inherited.inverseOn(target)?.property === own.inverseOn(target)?.property,
    )
  );
}

/** Sorts parents by the relationship that an edge names. The classes of a hierarchy share one query. */
function groupByRelationship(
  parents: readonly DocumentNode[],
  edge: IncludeEdge,
): Map<RelationshipSchema, DocumentNode[]> {
  const groups = new Map<RelationshipSchema, DocumentNode[]>();

  for (const [{ plan, isReadable }, nodes] of groupBy(parents, ({ view }) => view)) {
    const own = edge.relationships.find(({ schema }) => schema === plan.schema);
    if (!own || !isReadable(own)) continue;

    const shared =
      edge.relationships.find(
        (other) => other.schema.family.includes(plan.schema) && loadsAlike(other, own),
      ) ?? own;

    groups.set(shared, groups.get(shared)?.concat(nodes) ?? nodes);
  }

  return groups;
}

/** Two paths may narrow one relationship differently. Its linkage must then lead to all of both. */
function merge(earlier: ShownLinkage | undefined, later: ShownLinkage): ShownLinkage {
  if (!earlier || !later.narrowing) return later;
  if (!earlier.narrowing) return earlier;

  const members = [...new Set([...earlier.members, ...later.members])];

  return { members, narrowing: earlier.narrowing, isTruncated: earlier.isTruncated };
}
