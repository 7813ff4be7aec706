import { BadRequestError, JsonApiError } from '@resourcery/core';
import { isJsonObject, quote } from '@resourcery/core/internal';

import { checkResponseLength } from '../model/limits';
import { refuseIfMatch } from '../operations/preconditions';
import type { Writer } from '../operations/writer';
import type { LocalIds } from '../parse/local-ids';
import { ATOMIC_MEDIA_TYPE } from '../parse/media-types';
import { commandFor, OPERATIONS, operationsIn } from '../parse/operations';
import type { WriteCommand } from '../parse/parsed-request';
import type { DocumentNode } from '../render/document-node';
import { resourcesText } from '../render/document-text';
import { resourceText } from '../render/resource-text';
import { withDocument, withoutContent, type HttpResponse } from '../render/response';
import type { Responder, Retry } from './responder';

const EMPTY_RESULT = '{}';

/** The local id that an operation is about to define, which must be new. */
function newLocalId(localIds: LocalIds, { method, route, data }: WriteCommand): string | undefined {
  const creates = method === 'POST' && route.kind !== 'relationship';
  if (
    !creates ||
    !isJsonObject(data) ||
    typeof data.lid !== 'string' ||
    typeof data.type !== 'string'
  ) {
    return undefined;
  }

  if (localIds.resolve({ type: data.type, lid: data.lid }) !== undefined) {
    throw new BadRequestError({
      code: 'duplicate-lid',
      detail: `An earlier operation has used the lid ${quote(data.lid)} for this type.`,
      source: { pointer: '/data/lid' },
    });
  }

  return data.lid;
}

function resultText(node: DocumentNode): string {
  return `{"data":${resourceText(node)}}`;
}

/** Carries out one operation, and gives the text of its result. */
async function perform(responder: Responder, writer: Writer, operation: unknown): Promise<string> {
  const { localIds } = writer;
  const { application } = responder.reader;
  const command = commandFor({ application, base: responder.request.base, localIds }, operation);
  const lid = newLocalId(localIds, command);
  const outcome = await writer.perform(command);

  if (outcome.kind !== 'created' && outcome.kind !== 'updated') return EMPTY_RESULT;

  const { entry } = outcome;

  if (lid !== undefined) localIds.define(entry.schema.type, lid, entry.id);

  const hidden = await responder.identifierIfHidden(entry);

  return hidden
    ? `{"data":${hidden}}`
    : resultText((await responder.load([entry])).primary[0] as DocumentNode);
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

async function performEach(
  responder: Responder,
  writer: Writer,
  operations: readonly unknown[],
): Promise<string[]> {
  const results: string[] = [];
  let length = 0;

  for (const [index, operation] of operations.entries()) {
    try {
      const result = await perform(responder, writer, operation);

      checkResponseLength(responder.limits, (length += result.length));
      results.push(result);
    } catch (error) {
      throw error instanceof JsonApiError ? withinOperation(error, index) : error;
    }

    writer.endOperation();
  }

  return results;
}

/** Carries the operations out together, if they are an import. Gives the text of all their results. */
async function performAsImport(
  responder: Responder,
  writer: Writer,
  operations: readonly unknown[],
): Promise<string | Retry | undefined> {
  try {
    const entries = await writer.import(operations);
    const document = entries && (await responder.load(entries));

    return document && resourcesText(responder.limits, document.primary, resultText);
  } catch (error) {
    return { reason: 'import', error };
  }
}

/** Answers an atomic request: every operation in order, in one transaction. */
export async function answerOperations(
  responder: Responder,
  writer: Writer,
  mayImport: boolean,
): Promise<HttpResponse | Retry> {
  const { request, reader } = responder;

  refuseIfMatch(request.info.headers['if-match'], "Put each tag in its operation's meta.ifMatch.");

  const operations = operationsIn(request.body, responder.limits);
  let text = mayImport ? await performAsImport(responder, writer, operations) : undefined;

  if (typeof text === 'object') return text;

  if (text === undefined) {
    const results = await performEach(responder, writer, operations);

    if (results.every((result) => result === EMPTY_RESULT) && !reader.hooks.hasMeta) {
      return withoutContent();
    }

    text = `[${results.join()}]`;
  }

  return withDocument(200, responder.body(`,"atomic:results":${text}`), {
    'content-type': ATOMIC_MEDIA_TYPE,
  });
}
