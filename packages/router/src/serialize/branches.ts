import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  ALL,
  and,
  isHeldByInstance,
  relatedTo,
  type Entry,
  type Narrowing,
  type Relatives,
} from '@resourcery/store/internal';

import { restrictFilters, restrictSort } from '../authorize/restrict';
import type { Exchange } from '../operate/exchange';
import { findReadableRelatives } from '../operate/relatives';
import type { IncludeNarrowing } from '../parse/include';
import { refuseParameter } from '../parse/query-string';
import { overLimit } from '../setup/limits';

/** Many parents may share few resources. This many links for each allowed resource are still loaded. */
const LINKS_PER_RESOURCE = 10;

/** The 400 for a response with more resources than the limit. */
export function tooManyResources({ application }: Exchange): Error {
  const detail = `A response may have at most ${application.limits.resources} resources. Ask for a smaller page, include less, or use includeLimit.`;

  return overLimit('resources', detail, { parameter: 'include' });
}

/** What the client asked of one branch, checked against the caller's rights. */
async function narrow(
  exchange: Exchange,
  target: Schema,
  { filters, sort, limit }: IncludeNarrowing,
): Promise<Narrowing> {
  const parameter = sort?.parameter ?? filters.get(target)?.[0]?.parameter;

  if (parameter !== undefined && !exchange.application.endpointOf(target).isStored) {
    refuseParameter(parameter, 'This relationship can be neither filtered nor sorted.');
  }

  return {
    filter: await restrictFilters(exchange, filters.get(target)),
    sort: sort && (await restrictSort(exchange, target, sort.keys, sort.parameter)),
    // One more than is shown tells whether there are more.
    limitEach: limit === undefined ? undefined : limit + 1,
  };
}

/** Loads one branch of an edge, and stops as soon as it is plain that the response is too large. */
export async function loadBranch(
  exchange: Exchange,
  parents: readonly Entry[],
  relationship: RelationshipSchema,
  target: Schema,
  asked: IncludeNarrowing | undefined,
): Promise<Relatives> {
  const { application, access, unit } = exchange;
  const narrowing = asked ? await narrow(exchange, target, asked) : { filter: ALL };
  const [first] = parents;

  if (!first || relationship.kind === 'to-one' || isHeldByInstance(first, relationship)) {
    return findReadableRelatives(exchange, parents, relationship, target, narrowing);
  }

  // The order of the relationship's own URL, so that its link to the rest carries on from here.
  const sort =
    narrowing.sort ??
    (await restrictSort(exchange, target, application.endpointOf(target).defaultSort));

  const loadUpTo = async (links: number): Promise<Relatives | undefined> => {
    const capped = { ...narrowing, sort, limit: links + 1 };
    const relatives = await findReadableRelatives(exchange, parents, relationship, target, capped);
    let count = 0;

    for (const members of relatives.values()) count += members.length;

    return count > links ? undefined : relatives;
  };

  const most = application.limits.resources;
  const relatives = await loadUpTo(
    narrowing.limitEach === undefined ? most : most + parents.length,
  );
  if (relatives) return relatives;

  const parentIds = parents.map(({ id }) => id);
  const members = and([relatedTo(relationship, parentIds), narrowing.filter]);
  const distinct = await unit.count(target, await access.readable(target, members));
  const shared = distinct > most ? undefined : await loadUpTo(most * LINKS_PER_RESOURCE);

  if (!shared) throw tooManyResources(exchange);

  return shared;
}
