// The child's side of a Worker: calls the functions of one module as the parent asks.

import { writeFile } from 'node:fs/promises';
import { Session } from 'node:inspector/promises';

const session = new Session();
const loading = import(process.argv[2]);

const profiler = {
  async startProfile() {
    session.connect();
    await session.post('Profiler.enable');
    await session.post('Profiler.setSamplingInterval', { interval: 250 });
    await session.post('Profiler.start');
  },

  async saveProfile(file) {
    const { profile } = await session.post('Profiler.stop');

    session.disconnect();
    await writeFile(file, JSON.stringify(profile));
  },
};

process.on('disconnect', () => process.exit());

process.on('message', async ({ name, args }) => {
  try {
    const module = await loading;

    process.send({ value: await (profiler[name] ?? module[name])(...args) });
  } catch (error) {
    process.send({ failure: error?.stack ?? String(error) });
  }
});
