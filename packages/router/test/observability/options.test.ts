import { Comment, Post, serveBlog, Tag, User } from '../support/blog';
import { serve } from '../support/serve';

describe('a mistake in the options stops the start', () => {
  test.each([
    [{ authenticator: () => null }, 'createRouter has no option "authenticator"'],
    [{ authenticate: null }, 'authenticate must be a function'],
    [{ debug: 'false' }, 'debug must be a boolean'],
    [{ onRequest: console }, 'onRequest must be a function'],
    [{ tolerate: ['anything'] }, 'tolerate has no value "anything"'],
    [{ baseUrl: 'example.com' }, 'baseUrl must be like'],
    [{ baseUrl: 'https://user:secret@example.com' }, 'baseUrl must be like'],
    [{ baseUrl: 'https://example.com/?a' }, 'baseUrl must be like'],
    [{ baseUrl: 'https://example.com/100%' }, 'baseUrl must be like'],
  ])('%#: says what is wrong', async (options, message) => {
    await expect(serveBlog(options)).rejects.toThrow(message);
  });
});

test.each([
  ['https://example.com/', 'https://example.com/posts'],
  ['http://[::1]:3000', 'http://[::1]:3000/posts'],
  ['/a%2Fb/é "c"', '/a%2Fb/%C3%A9%20%22c%22/posts'],
])('the baseUrl %s gives links like %s', async (baseUrl, url) => {
  const { router } = await serve({ resources: [User, Post, Comment, Tag], baseUrl });

  expect(router.url('posts')).toBe(url);
});
