import assert from 'node:assert/strict';

import type { ResourceObject } from '@resourcery/core';

import type { TestClient } from '../client/test-client';
import type { ResponseBody, TestResponse } from '../client/test-response';
import { label, type Fields } from './documents';

/** Fails, quoting the response body, unless the response has this status. */
export function assertStatus(response: TestResponse<unknown>, status: number, what: string): void {
  assert.equal(
    response.status,
    status,
    `${what} answered ${response.status} instead of ${status}: ${response.text}`,
  );
}

/** Compares as JSON, since a test runner may parse responses in another realm. */
export function assertSame(actual: unknown, expected: unknown, what: string): void {
  const [found, wanted] = [actual, expected].map((value) => JSON.stringify(value ?? null)) as [
    string,
    string,
  ];

  assert.deepEqual(JSON.parse(found), JSON.parse(wanted), `${what} gave ${found}, not ${wanted}`);
}

/** The requests that the cases make. Each fails the case if its status is not the one expected. */
export class Api {
  constructor(
    readonly client: TestClient,
    /** How many statements the latest request sent to the store. */
    readonly statements: () => number,
  ) {}

  async send(method: string, url: string, body: unknown, status: number): Promise<TestResponse> {
    const response = await this.client.request(method, url, body);

    assertStatus(response, status, `${method} ${url}`);

    return response;
  }

  async create(type: string, fields: Fields = {}, status = 201): Promise<ResourceObject> {
    const { body } = await this.send('POST', `/${type}`, { data: { type, ...fields } }, status);

    return body.data as ResourceObject;
  }

  async update(type: string, id: string, fields: Fields, status = 200): Promise<ResourceObject> {
    const url = `/${type}/${encodeURIComponent(id)}`;
    const { body } = await this.send('PATCH', url, { data: { type, id, ...fields } }, status);

    return body.data as ResourceObject;
  }

  async delete(url: string, status = 204): Promise<void> {
    await this.send('DELETE', url, undefined, status);
  }

  /** Changes a relationship at its own URL. */
  async relate(method: string, url: string, linkage: object, status = 204): Promise<void> {
    await this.send(method, url, linkage, status);
  }

  async operations(operations: readonly object[], status = 200): Promise<void> {
    assertStatus(await this.client.operations(operations), status, 'POST /operations');
  }

  async read(url: string): Promise<ResourceObject> {
    return (await this.send('GET', url, undefined, 200)).body.data as ResourceObject;
  }

  async list(url: string): Promise<ResponseBody<ResourceObject[]> & { data: ResourceObject[] }> {
    const { body } = await this.send('GET', url, undefined, 200);

    return { ...body, data: [body.data ?? []].flat() };
  }

  /** The ids of the primary data on each page, from this one on along a link. */
  async walk(start: string, link: 'next' | 'prev' = 'next'): Promise<string[][]> {
    const pages: string[][] = [];

    for (let url: unknown = start; typeof url === 'string';) {
      const { data, links } = await this.list(url);

      assert.ok(pages.push(data.map(({ id }) => String(id))) < 100, `${start} never ends.`);
      url = links?.[link];
    }

    return pages;
  }

  /** Checks the ids of the primary data at each URL, in order. */
  async expectIds(expected: Readonly<Record<string, readonly (string | number)[]>>): Promise<void> {
    for (const [url, ids] of Object.entries(expected)) {
      const found = (await this.list(url)).data.map(({ id }) => id);

      assertSame(found, ids.map(String), `GET ${url}`);
    }
  }

  /** Checks the primary data at each URL, in order, as `type/id`. */
  async expectResources(expected: Readonly<Record<string, readonly string[]>>): Promise<void> {
    for (const [url, labels] of Object.entries(expected)) {
      assertSame((await this.list(url)).data.map(label), labels, `GET ${url}`);
    }
  }

  /** Checks what a URL includes, in any order, as `type/id`. */
  async expectIncluded(url: string, labels: readonly string[]): Promise<void> {
    const { included = [] } = await this.list(url);

    assertSame(included.map(label).sort(), labels.toSorted(), `GET ${url}`);
  }

  /** Checks the ids in one relationship's linkage, for each resource of the primary data. */
  async expectLinkage(url: string, name: string, ids: readonly number[][]): Promise<void> {
    const found = (await this.list(url)).data.map(({ relationships }) =>
      [relationships?.[name]?.data ?? []].flat().map(({ id }) => Number(id)),
    );

    assertSame(found, ids, `"${name}" in GET ${url}`);
  }
}
