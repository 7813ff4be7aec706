import * as core from '@resourcery/core';
import { JsonApiError, NotFoundError, ValidationError } from '@resourcery/core';

test('an error carries every member of an error object, and shows nothing else', () => {
  const members = {
    id: 'e1',
    status: '429',
    code: 'slow',
    title: 'Slow down',
    detail: 'Wait a minute.',
    source: { header: 'Authorization' },
    links: { about: '/errors/slow' },
    meta: { seconds: 60 },
  };

  const error = new JsonApiError({ ...members, headers: { 'Retry-After': '60' }, cause: 'secret' });

  expect(JSON.parse(JSON.stringify(error))).toEqual(members);
  expect(error).toMatchObject({ status: 429, message: 'Wait a minute.', cause: 'secret' });
});

test.each([
  ['BadRequestError', 400],
  ['UnauthorizedError', 401],
  ['ForbiddenError', 403],
  ['NotFoundError', 404],
  ['MethodNotAllowedError', 405],
  ['NotAcceptableError', 406],
  ['ConflictError', 409],
  ['PreconditionFailedError', 412],
  ['ContentTooLargeError', 413],
  ['UnsupportedMediaTypeError', 415],
  ['ValidationError', 422],
  ['PreconditionRequiredError', 428],
  ['InternalServerError', 500],
  ['ServiceUnavailableError', 503],
] as const)('%s has the status %d', (name, status) => {
  const error = new core[name]('Why');

  expect(error).toBeInstanceOf(JsonApiError);
  expect(error).toMatchObject({ name, status, detail: 'Why' });
});

test('combine makes one error of several, and changes none of them', () => {
  const [first, second] = [new ValidationError('One'), new NotFoundError('Two')];
  const combined = JsonApiError.combine([first, second]);

  expect(combined).toBeInstanceOf(ValidationError);
  expect(combined.errors.map(({ detail }) => detail)).toEqual(['One', 'Two']);
  expect(first.errors).toHaveLength(1);
});

test('a status that is no error is refused', () => {
  expect(() => new JsonApiError({ status: 200 })).toThrow('from 400 to 599');
});
