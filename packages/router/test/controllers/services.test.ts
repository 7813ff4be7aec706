import { CONTEXT, Controller, createRouter, type Context } from '@resourcery/router';
import { Container, ContainerInstance, Inject, Service, Token } from 'typedi';

import { Comment, Post, Tag, User } from '../support/blog';
import { serve } from '../support/serve';
import { post } from './support';

const resources = [User, Post, Comment, Tag];

@Service()
class Counter {
  value = 0;
}

@Service()
class Visitor {
  constructor(@Inject(CONTEXT) readonly context: Context) {}
}

@Service()
class Greeter {
  @Inject(() => Visitor) visitor;

  constructor(readonly counter: Counter) {}

  greet() {
    return `Hello ${this.visitor.context.user.id}, number ${++this.counter.value}`;
  }
}

@Controller(Post)
class GreetingController {
  constructor(private readonly greeter: Greeter) {}

  afterList(_, { meta, get }) {
    meta.greeting = this.greeter.greet();
    meta.isSame = get(Greeter) === this.greeter;
  }
}

@Controller(User)
class CountingController {
  calls = 0;

  constructor(private readonly counter: Counter) {}

  afterList(_, { meta }) {
    meta.numbers = [++this.calls, ++this.counter.value];
  }
}

const start = (...controllers) =>
  serve({ resources, controllers, container: new ContainerInstance('test') });

test('a controller and its services are shared, unless they depend on CONTEXT', async () => {
  const { client } = await start(GreetingController, CountingController);
  const metaOf = async (id, url) => (await client.as({ id }).get(url)).body.meta;

  expect(await metaOf('Ann', '/posts')).toMatchObject({
    greeting: 'Hello Ann, number 1',
    isSame: true,
  });
  expect(await metaOf('Bob', '/posts')).toMatchObject({ greeting: 'Hello Bob, number 2' });
  expect((await metaOf('Ann', '/users')).numbers).toEqual([1, 3]);
  expect((await metaOf('Bob', '/users')).numbers).toEqual([2, 4]);
});

test("without a container of its own, a router shares the application's global one", async () => {
  const { client } = await serve({ resources, controllers: [CountingController] });

  Container.get(Counter).value = 40;

  expect((await client.get('/users')).body.meta.numbers).toEqual([1, 41]);
});

test("all of one request's hooks run on one instance of its controller", async () => {
  const commits = [];

  @Controller(Post)
  class Stateful {
    created = 0;

    constructor(readonly visitor: Visitor) {}

    afterCreate() {
      this.created++;
    }

    afterCommit(changes) {
      commits.push([this.created, changes.length]);
    }
  }

  const { client } = await start(Stateful);
  const add = { op: 'add', ...post(undefined, { title: 'New' }) };

  await client.operations([add, add]);
  await client.operations([add]);

  expect(commits).toEqual([
    [2, 2],
    [1, 1],
  ]);
});

test.each([
  ['a shared service', Counter, { value: 99 }, 'Hello Ann, number 100'],
  [
    'a service of the request',
    Visitor,
    { context: { user: { id: 'Fake' } } },
    'Hello Fake, number 1',
  ],
])('a test can swap %s, and no other router notices', async (_, id, fake, greeting) => {
  const container = new ContainerInstance('test').set(id, fake);
  const swapped = await serve({ resources, controllers: [GreetingController], container });
  const real = await start(GreetingController);
  const greetingOf = async ({ client }) =>
    (await client.as({ id: 'Ann' }).get('/posts')).body.meta.greeting;

  expect(await greetingOf(swapped)).toBe(greeting);
  expect(await greetingOf(real)).toBe('Hello Ann, number 1');
});

test('a request to a resource without a controller never turns to the container', async () => {
  const { client } = await start(GreetingController, CountingController);
  const get = jest.spyOn(ContainerInstance.prototype, 'get');

  await client.get('/tags?include=posts');
  expect(get).not.toHaveBeenCalled();

  await client.as({ id: 'Ann' }).get('/posts');
  expect(get).toHaveBeenCalled();

  get.mockRestore();
});

test('a rule that is a property of a per-request controller fails rather than be skipped', async () => {
  const nothing = () => false;

  @Controller(Post)
  class Borrows {
    constructor(readonly visitor: Visitor) {}

    fields = nothing;
  }

  const { client, errors } = await start(Borrows);

  expect((await client.get('/posts')).status).toBe(500);
  expect(errors[0].error.message).toContain('"fields" must be a method');
});

describe('a hook that is a property of a per-request controller fails every request', () => {
  @Controller(Post)
  class Arrows {
    constructor(readonly visitor: Visitor) {}

    scope = (action) => action === 'read';
  }

  @Controller(Post)
  class InheritsArrows extends Arrows {}

  @Controller(Post)
  class BorrowsGuard {
    constructor(readonly visitor: Visitor) {}

    beforeDelete = Function.prototype;
  }

  @Controller(Post)
  class HasRuleAndGuard {
    constructor(readonly visitor: Visitor) {}

    afterDelete = () => undefined;

    scope() {
      return true;
    }
  }

  test.each([
    ['BorrowsGuard is built for each request, so "beforeDelete" must be a method', BorrowsGuard],
    ['Arrows is built for each request, so "scope" must be a method', Arrows],
    ['InheritsArrows is built for each request, so "scope" must be a method', InheritsArrows],
    [
      'HasRuleAndGuard is built for each request, so "afterDelete" must be a method',
      HasRuleAndGuard,
    ],
  ])('with: %s', async (message, controller) => {
    const { client, errors } = await start(controller);

    expect((await client.get('/posts')).status).toBe(500);
    expect((await client.delete('/posts/1')).status).toBe(500);
    expect(errors.map(({ error }) => error.message)).toEqual(
      Array(2).fill(expect.stringContaining(message)),
    );
  });
});

test("a per-request controller may keep data under a hook's name", async () => {
  @Controller(Post)
  class Keeps {
    constructor(readonly visitor: Visitor) {}

    list = [];

    afterList(_, { meta }) {
      const read = () => this.list;

      meta.kept = read();
    }
  }

  const { client } = await start(Keeps);

  expect((await client.get('/posts')).body.meta.kept).toEqual([]);
});

describe('a mistake in the wiring stops the router', () => {
  const SECRET = new Token('secret');

  class Unregistered {}

  @Service({ global: true })
  class Everywhere {
    constructor(readonly visitor: Visitor) {}
  }

  // Applied by hand, as a compiler without emitDecoratorMetadata would.
  class NoMetadata {
    constructor(readonly counter: Counter) {}
  }

  Controller(Post)(NoMetadata);

  @Controller(Post)
  class TakesInterface {
    constructor(readonly context: Context) {}
  }

  @Controller(Post)
  class TakesUnregistered {
    constructor(
      readonly visitor: Visitor,
      readonly other: Unregistered,
    ) {}
  }

  @Controller(Post)
  class TakesUnsetToken {
    @Inject(SECRET) secret;
  }

  @Controller(Post)
  class TakesGlobal {
    constructor(readonly everywhere: Everywhere) {}
  }

  test.each([
    ['context.get(Class)', NoMetadata],
    ['Turn on experimentalDecorators and emitDecoratorMetadata', NoMetadata],
    ['Argument 1 of TakesInterface is not of a class', TakesInterface],
    ['TakesUnregistered needs Unregistered, which is not registered', TakesUnregistered],
    ['TakesUnsetToken needs secret, which is not registered', TakesUnsetToken],
    ['Everywhere is global but depends on CONTEXT', TakesGlobal],
  ])('with: %s', async (message, controller) => {
    await expect(createRouter({ resources, controllers: [controller] })).rejects.toThrow(message);
  });
});

test("a request's services are destroyed after afterCommit, each before those it depends on", async () => {
  const calls = [];

  @Service({ transient: true })
  class Inner {
    constructor(readonly visitor: Visitor) {}

    destroy() {
      calls.push('inner');
    }
  }

  @Controller(Post)
  class Outer {
    constructor(
      readonly first: Inner,
      readonly second: Inner,
    ) {}

    afterCommit() {
      calls.push('afterCommit');
    }

    destroy() {
      calls.push('outer');
    }
  }

  const { client } = await start(Outer);

  await client.post('/posts', post(undefined, { title: 'New' }));

  expect(calls).toEqual(['afterCommit', 'outer', 'inner', 'inner']);
});
