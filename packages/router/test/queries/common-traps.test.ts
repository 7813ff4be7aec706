import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, idsOf, includedOf, one, serve } from '../support/serve';
import { numbersOf, seed, walk } from './support/staff';

@Resource('websites')
class Website {
  @IdAttribute({ type: 'string', client: 'required' }) id;
  @ToMany(() => Person, { inverse: 'website' }) owners = [];
}

@Resource('rooms')
class Room {
  @IdAttribute({ type: 'integer' }) id;
  @ToMany(() => Person, { inverse: 'room' }) people = [];
}

@Resource('people')
class Person {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'integer' }) salary;
  @ToOne(() => Room, { inverse: 'people' }) room = null;
  @ToOne(() => Website, { inverse: 'owners' }) website = null;
  @ToMany(() => Article, { inverse: 'author' }) articles = [];
}

@Resource('articles')
class Article {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'boolean' }) published;
  @ToOne(() => Person, { inverse: 'articles' }) author = null;
  @ToOne(() => Person) maintainer = null;
}

@Resource('reviews')
class Review extends Article {}

@Controller(Person)
class People {
  fields(action) {
    return action !== 'read' || { except: ['salary'] };
  }
}

const SITE = 'a b/c';

const article = (type, published, author) => ({
  type,
  attributes: { published },
  relationships: { author: one('people', author), maintainer: one('people', author) },
});

describeEachStore('a client that reads', (backend) => {
  let client;

  beforeAll(async () => {
    const served = await serve({
      resources: [Website, Room, Person, Article, Review],
      controllers: [People],
      store: await backend.createStore(),
    });

    await seed(served, [
      { type: 'websites', id: SITE },
      { type: 'rooms' },
      { type: 'people', relationships: { room: one('rooms', 1), website: one('websites', SITE) } },
      { type: 'people', relationships: { room: one('rooms', 1) } },
      { type: 'people' },
      article('articles', true, 1),
      article('reviews', true, 1),
      article('articles', true, 1),
      article('articles', true, 2),
      article('articles', true, 3),
      article('articles', false, 3),
      article('articles', null, null),
    ]);

    ({ client } = served);
  });

  it.each([
    ['/people/1?include=room.people', ['people/2', 'rooms/1']],
    ['/people?include=room', ['rooms/1']],
    ['/articles/1?include=author.room', ['people/1', 'rooms/1']],
    ['/articles/1?include=author&include=maintainer.room', ['people/1', 'rooms/1']],
    ['/articles/1?include[]=author&include[]=author.room', ['people/1', 'rooms/1']],
  ])('gets each resource once, though types share ids, from %s', async (url, included) => {
    expect(includedOf(await client.get(url))).toEqual(included);
  });

  it.each(['maintainer,author.website', 'author.website,maintainer'])(
    'gets the linkage of the longer path when two meet: %s',
    async (include) => {
      const response = await client.get(`/articles/1?include=${include}`);
      const person = response.body.included.find(({ type }) => type === 'people');

      expect(includedOf(response)).toEqual(['people/1', `websites/${SITE}`]);
      expect(person.relationships.website.data).toEqual({ type: 'websites', id: SITE });
    },
  );

  it('gets null for an included to-one that is empty', async () => {
    const { body } = await client.get('/articles/7?include=author');

    expect([body.data.relationships.author.data, body.included]).toEqual([null, []]);
  });

  it('gets the concrete type of each member at a related URL', async () => {
    const { body } = await client.get('/people/1/articles');

    expect(body.data.map(({ type }) => type)).toEqual(['articles', 'reviews', 'articles']);
  });

  it('gets and counts parents, not members, when a filter crosses a to-many', async () => {
    const response = await client.get('/people?filter[articles.published]=true&page[size]=2');

    expect([numbersOf(response), response.body.meta.count]).toEqual([[1, 2], 3]);
  });

  it.each(['page[number]=1', 'page[offset]=0', 'page[after]='])(
    'meets rows with equal sort values once each, from %s',
    async (start) => {
      const pages = await walk(client, `/articles?sort=published&page[size]=2&${start}`);

      expect(pages.flatMap(numbersOf)).toEqual([6, 1, 2, 3, 4, 5, 7]);
    },
  );

  it('gets only false for false', async () => {
    expect(numbersOf(await client.get('/articles?filter[published]=false'))).toEqual([6]);
  });

  it('can follow the page links under an id with a space and a slash', async () => {
    const { body } = await client.get(`/websites/${encodeURIComponent(SITE)}/owners?page[after]=`);

    expect(idsOf(await client.get(body.links.last))).toEqual(['1']);
  });

  it.each([
    ['/people?sort=salary', 'sort'],
    ['/articles?sort=author.salary', 'sort'],
    ['/people?filter[salary][gt]=1', 'filter[salary][gt]'],
    ['/rooms?filter[people.salary]=1', 'filter[people.salary]'],
    ['/rooms?include=people&includeSort[people]=salary', 'includeSort[people]'],
    ['/rooms?include=people&includeFilter[people][salary]=1', 'includeFilter[people][salary]'],
  ])('cannot probe a field that it may not read with %s', async (url, parameter) => {
    expect(faultsOf(await client.get(url))).toEqual([403, parameter]);
  });
});
