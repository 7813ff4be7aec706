import { Article, Comment, Person } from './models.mjs';

const COMMENTS_PER_ARTICLE = 5;
const ARTICLES_PER_PERSON = 10;

/** The size of the compound document of so many articles. */
export function resourcesIn(articles) {
  return articles * (1 + COMMENTS_PER_ARTICLE) + articles / ARTICLES_PER_PERSON;
}

/** Values go through JSON, so that strings are flat as a database driver's are. */
function build(Model, values, others) {
  return Object.assign(new Model(), JSON.parse(JSON.stringify(values)), others);
}

/** Linked articles, the same on every call. A tenth of the texts need escapes or are not ASCII. */
export function makeArticles(count) {
  const people = Array.from({ length: count / ARTICLES_PER_PERSON }, (_, n) =>
    build(Person, { id: String(n + 1), name: `Author ${n}`, email: `author${n}@example.com` }),
  );

  function makeComment(n) {
    const body = n % 10 === 0 ? `Touché, "number ${n}"` : `Comment number ${n}`;

    return build(Comment, { id: String(n + 1), body }, { author: people[(n * 7) % people.length] });
  }

  return Array.from({ length: count }, (_, n) => {
    const values = {
      id: String(n + 1),
      title: `Article number ${n}`,
      body: n % 10 === 0 ? `A "naïve" first line.\nThen line ${n}.` : `A few plain words on ${n}.`,
      views: (n * 37) % 10_000,
      rating: (n % 50) / 10,
      published: n % 3 > 0,
    };

    return build(Article, values, {
      publishedAt: new Date(Date.UTC(2020, 0, 1) + n * 100_003_001),
      author: people[n % people.length],
      comments: Array.from({ length: COMMENTS_PER_ARTICLE }, (_, place) =>
        makeComment(n * COMMENTS_PER_ARTICLE + place),
      ),
    });
  });
}
