import { Container, ContainerInstance, Inject, Token } from 'typedi';

import { definitionIn, dependenciesOf } from '../../src/hooks/typedi-internals';

// The router relies on these facts about typedi, which its documentation does not promise.

class Clock {}

test('a container tells how a service is registered, without building it', () => {
  const container = new ContainerInstance('adapter');

  container.set({ id: Clock, type: Clock, transient: true } as never);
  container.set('ready', 7);

  expect(definitionIn(container, Clock)).toMatchObject({ type: Clock, transient: true });
  expect(typeof definitionIn(container, Clock).value).toBe('symbol');
  expect(definitionIn(container, 'ready').value).toBe(7);
  expect(definitionIn(Container.of(), Clock)).toBeUndefined();
});

test('the ids behind @Inject can be read, on parameters and on properties', () => {
  const [SECRET, ZONE] = [new Token('secret'), new Token('zone')];

  class Signer {
    @Inject(ZONE) zone;

    constructor(
      readonly clock: Clock,
      @Inject(SECRET) readonly secret,
    ) {}
  }

  expect(dependenciesOf(Signer)).toEqual([Clock, SECRET, ZONE]);
});
