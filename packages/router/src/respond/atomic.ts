import { BadRequestError, JsonApiError } from '@resourcery/core';
import { isJsonObject, quote } from '@resourcery/core/internal';

import type { Outgoing } from '../mount/messages';
import { ATOMIC_MEDIA_TYPE } from '../negotiate/media-types';
import type { Exchange } from '../operate/exchange';
import { importResources, planImport } from '../operate/import';
import { refuseIfMatch } from '../operate/preconditions';
import { performWrite, type WriteCommand } from '../operate/write';
import { commandFor, OPERATIONS, operationsIn } from '../parse/operations';
import type { DocumentNode } from '../serialize/compound';
import { documentBytes, gather, resourcesText } from '../serialize/document';
import { resourceText } from '../serialize/resource-text';
import { checkResponseLength } from '../setup/limits';
import { fromWriteFailure } from './errors';
import { withDocument, withoutContent } from './outgoing';
import { hiddenResultText } from './writes';

const EMPTY_RESULT = '{}';

/** The local id that an operation is about to define, which must be new. */
function newLocalId(exchange: Exchange, { method, route, data }: WriteCommand): string | undefined {
  const creates = method === 'POST' && route.kind !== 'relationship';
  if (
    !creates ||
    !isJsonObject(data) ||
    typeof data.lid !== 'string' ||
    typeof data.type !== 'string'
  ) {
    return undefined;
  }

  if (exchange.localIdentifier(data.type, data.lid)) {
    throw new BadRequestError({
      code: 'duplicate-lid',
      detail: `An earlier operation has used the lid ${quote(data.lid)} for this type.`,
      source: { pointer: '/data/lid' },
    });
  }

  return data.lid;
}

/** Carries out one operation, and gives the text of its result. */
async function perform(exchange: Exchange, operation: unknown): Promise<string> {
  const command = commandFor(exchange, operation);
  const lid = newLocalId(exchange, command);

  const outcome = await performWrite(exchange, command).catch((error: unknown) => {
    throw fromWriteFailure(error, command);
  });

  if (outcome.kind !== 'created' && outcome.kind !== 'updated') return EMPTY_RESULT;

  const { entry } = outcome;

  if (lid !== undefined) exchange.defineLocalId(entry.schema.type, lid, entry.identifier);

  const hidden = await hiddenResultText(exchange, entry);

  return `{"data":${hidden ?? resourceText((await gather(exchange, [entry], undefined)).primary[0] as DocumentNode)}}`;
}

/** Points each problem into the operation that caused it, where `meta.ifMatch` stands for the header. */
function withinOperation(error: JsonApiError, index: number): JsonApiError {
  const base = `/${OPERATIONS}/${index}`;

  return JsonApiError.combine(
    error.errors.map((problem) => {
      const { source = {}, code } = problem;

      if (source.header !== 'If-Match') {
        return problem.at({ ...source, pointer: base + (source.pointer ?? '') });
      }

      return problem.at({
        pointer: code === 'precondition-required' ? base : `${base}/meta/ifMatch`,
      });
    }),
  );
}

async function performEach(exchange: Exchange, operations: readonly unknown[]): Promise<string[]> {
  const results: string[] = [];
  let length = 0;

  for (const [index, operation] of operations.entries()) {
    try {
      const result = await perform(exchange, operation);

      checkResponseLength(exchange.application.limits, (length += result.length));
      results.push(result);
    } catch (error) {
      throw error instanceof JsonApiError ? withinOperation(error, index) : error;
    }

    // Each operation sees what a request of its own would.
    exchange.unit.entries.release();
    exchange.access.forget();
  }

  return results;
}

/** Carries the operations out together, if they are an import. Gives the text of all their results. */
async function performAsImport(
  exchange: Exchange,
  operations: readonly unknown[],
): Promise<string | undefined> {
  // A refusal here could not name its operation, so the next attempt takes them one at a time.
  exchange.isImporting = true;

  const inputs = await planImport(exchange, operations);
  const gathered =
    inputs && (await gather(exchange, await importResources(exchange, inputs), undefined));
  const text =
    gathered &&
    resourcesText(exchange, gathered.primary, (node) => `{"data":${resourceText(node)}}`);

  exchange.isImporting = false;

  return text;
}

/** Answers an atomic request: every operation in order, in one transaction. */
export async function answerOperations(exchange: Exchange, mayImport: boolean): Promise<Outgoing> {
  const { application, request, meta } = exchange;

  refuseIfMatch(request.info.headers['if-match'], "Put each tag in its operation's meta.ifMatch.");

  const operations = operationsIn(request.body, application.limits);
  let text = mayImport ? await performAsImport(exchange, operations) : undefined;

  if (text === undefined) {
    const results = await performEach(exchange, operations);

    if (results.every((result) => result === EMPTY_RESULT) && Object.keys(meta).length === 0) {
      return withoutContent();
    }

    text = `[${results.join()}]`;
  }

  return withDocument(200, documentBytes(exchange, `,"atomic:results":${text}`), {
    'content-type': ATOMIC_MEDIA_TYPE,
  });
}
