import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../../../..');
export const FIXTURES = join(__dirname, '../fixtures');

/** Runs Node and gives what it printed. Fails with all of its output if it does. */
export function node(parameters: string[], cwd = ROOT, env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, parameters, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });

  if (status !== 0) throw new Error(`node ${parameters.join(' ')} failed:\n${stdout}${stderr}`);

  return stdout;
}

/** What the models in fixtures/circular report, however they were compiled. */
export const REPORT = {
  document: {
    data: {
      type: 'users',
      id: '1',
      attributes: { name: 'Ada' },
      relationships: { posts: { data: [{ type: 'videos', id: '2' }] } },
    },
    included: [
      {
        type: 'videos',
        id: '2',
        attributes: { text: 'Hi', length: 2, rating: 5, seconds: 30 },
        relationships: { author: { data: { type: 'users', id: '1' } } },
      },
    ],
  },
  isLinked: true,
  refusal: 422,
  postAttributes: ['length', 'rating', 'reflected', 'text'],
};
