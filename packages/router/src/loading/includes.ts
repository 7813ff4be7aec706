import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  ALL,
  and,
  isReadFromInstance,
  relatedTo,
  type Entry,
  type Relatives,
  type RelativesQuery,
} from '@resourcery/store/internal';

import { tooManyResources } from '../model/limits';
import type { IncludeNarrowing } from '../model/query';
import { refuseParameter } from '../parse/query-string';
import { restrictFilters, restrictSort } from '../policy/restrict-query';
import { findRelativesOf } from './relatives';
import type { ScopedReader } from './scoped-reader';

/** Many parents may share few resources. This many links for each allowed resource are still loaded. */
const LINKS_PER_RESOURCE = 10;

/** What the client asked of the relatives of one type, checked against the caller's rights. */
async function narrow(
  reader: ScopedReader,
  target: Schema,
  { filters, sort, limit }: IncludeNarrowing,
): Promise<RelativesQuery> {
  const parameter = sort?.parameter ?? filters.get(target)?.[0]?.parameter;

  if (parameter !== undefined && !reader.application.endpointOf(target).isStored) {
    refuseParameter(parameter, 'This relationship can be neither filtered nor sorted.');
  }

  return {
    filter: await restrictFilters(reader.access, filters.get(target)),
    sort: sort && (await restrictSort(reader.access, target, sort.keys, sort.parameter)),
    // One more than is shown tells whether there are more.
    limitEach: limit === undefined ? undefined : limit + 1,
  };
}

/** Loads the relatives of one type for an include, and stops as soon as the response would be too large. */
export async function loadIncluded(
  reader: ScopedReader,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
  asked: IncludeNarrowing | undefined,
): Promise<Relatives> {
  const { application } = reader;
  const narrowing = asked ? await narrow(reader, target, asked) : { filter: ALL };
  const [first] = parents;

  if (!first || relationship.kind === 'to-one' || isReadFromInstance(first, relationship)) {
    return findRelativesOf(reader, parents, relationship, target, narrowing);
  }

  // The order of the relationship's own URL, so that its link to the rest carries on from here.
  const sort =
    narrowing.sort ??
    (await restrictSort(reader.access, target, application.endpointOf(target).defaultSort));

  const loadUpTo = async (links: number): Promise<Relatives | undefined> => {
    const capped = { ...narrowing, sort, limit: links + 1 };
    const relatives = await findRelativesOf(reader, parents, relationship, target, capped);
    let count = 0;

    for (const members of relatives.values()) count += members.length;

    return count > links ? undefined : relatives;
  };

  const maximum = application.limits.resources;
  const relatives = await loadUpTo(
    narrowing.limitEach === undefined ? maximum : maximum + parents.length,
  );
  if (relatives) return relatives;

  const parentIds = parents.map(({ id }) => id);
  const members = and([relatedTo(relationship, parentIds), narrowing.filter]);
  const distinct = await reader.count(target, members);
  const shared = distinct > maximum ? undefined : await loadUpTo(maximum * LINKS_PER_RESOURCE);

  if (!shared) throw tooManyResources(application.limits);

  return shared;
}
