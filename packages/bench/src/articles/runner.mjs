// Runs one contender at one work, in a worker. A contender is a module that exports
// `stringifyOne(article)`, `stringifyCompound(articles)` and, if it can, `read(text)`.

import { stringifyCompound } from './contenders/hand-written.mjs';
import { makeArticles } from './data.mjs';
import { Article } from './models.mjs';

const ONES_PER_BATCH = 500;

let work;
let sink;

/** Encodes a text, as sending it would. A string that was built in pieces is joined here. */
function encode(text) {
  return sink.write(text);
}

/** Touches every instance, so that nothing can be left for later. */
function visit(articles) {
  let length = 0;

  for (const { title, author, comments } of articles) {
    length += title.length + author.name.length;
    for (const comment of comments) length += comment.body.length + comment.author.name.length;
  }

  return length;
}

/** What was read, in a form that is the same for instances and plain objects. */
function outline(articles) {
  const person = ({ id, name, email }) => ({ id, name, email });

  return articles.map((article) => ({
    ...Object.fromEntries(Object.keys(new Article()).map((key) => [key, article[key]])),
    author: person(article.author),
    comments: article.comments.map(({ id, body, author }) => ({
      id,
      body,
      author: person(author),
    })),
  }));
}

/** What sets linked instances apart from copies: their classes, and how many there are. */
function census(articles) {
  const comments = articles.flatMap((article) => article.comments);
  const people = [...articles, ...comments].map(({ author }) => author);
  const dates = articles.map(({ publishedAt }) => publishedAt);
  const counts = {};

  for (const { constructor } of new Set([...articles, ...comments, ...people, ...dates])) {
    counts[constructor.name] = (counts[constructor.name] ?? 0) + 1;
  }

  return counts;
}

export async function prepare(module, name, count) {
  const contender = await import(`./contenders/${module}.mjs`);
  const instances = makeArticles(count);
  const articles = contender.adapt?.(instances) ?? instances;
  const bytes = Buffer.from(stringifyCompound(instances));

  const works = {
    stringifyOne: { inputs: articles, batch: ONES_PER_BATCH, consume: encode },
    stringifyCompound: { inputs: [articles], batch: 1, consume: encode },
    read: { inputs: [bytes.toString()], batch: 1, consume: visit },
  };

  sink = Buffer.alloc(bytes.length * 2);
  work = { ...works[name], operate: contender[name], done: 0 };
}

/** The result for each input, to compare with the other contenders'. */
export async function answers() {
  const results = [];

  for (const input of work.inputs) {
    const result = await work.operate(input);

    results.push(
      Array.isArray(result) ? { outline: outline(result), census: census(result) } : result,
    );
  }

  return results;
}

/** Does the work so many times. */
export async function repeat(count) {
  const { inputs, operate, consume } = work;

  for (let done = 0; done < count; done++) {
    let result = operate(inputs[work.done++ % inputs.length]);

    if (result instanceof Promise) result = await result;
    if (consume(result) === 0) throw new Error('The result is empty.');
  }
}

/** Repeats the work for a while, and gives the milliseconds of CPU time that it takes once. */
export async function time(milliseconds) {
  const deadline = performance.now() + milliseconds;
  const start = process.cpuUsage();
  const doneBefore = work.done;

  do await repeat(work.batch);
  while (performance.now() < deadline);

  const { user, system } = process.cpuUsage(start);

  return (user + system) / 1000 / (work.done - doneBefore);
}
