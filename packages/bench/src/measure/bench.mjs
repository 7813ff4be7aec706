import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';

import { startPostgres } from '../../../../scripts/databases/postgres.mjs';
import { sql } from './sql.mjs';
import { Worker } from './worker.mjs';

/** What a case works with: the options, processes, databases and the order of the rounds. */
export class Bench {
  #options;
  #workers = [];
  #postgres;
  #caseName;
  #closing;

  constructor(options) {
    this.#options = options;
  }

  /** Whether this run only proves that the cases work, on tiny counts. */
  get isCheck() {
    return this.#options.check;
  }

  /** Runs one case, and ends the processes that it started. */
  async run(name, measure) {
    this.#caseName = name;

    try {
      return await measure(this);
    } finally {
      await this.#stopWorkers();
    }
  }

  /** The contenders that take part in this run. */
  admit(contenders) {
    return contenders.filter(({ role }) => this.#options.peers || role !== 'peer');
  }

  startWorker(name, moduleUrl) {
    const worker = new Worker(name, moduleUrl);
    this.#workers.push(worker);

    return worker;
  }

  /** The URL of an empty database. PostgreSQL starts when the first is needed. */
  async createDatabase() {
    this.#postgres ??= startPostgres({ timezone: 'UTC' });

    return (await this.#postgres).createUrl();
  }

  /** Nothing, if no case used PostgreSQL. */
  async postgresVersion() {
    if (!this.#postgres) return undefined;

    const [row] = await sql((await this.#postgres).url, 'show server_version');

    return row.server_version;
  }

  /**
   * Lets the contenders take turns, and gives each with its `samples`. `sample(contender)` measures
   * one turn. The warm-up rounds are thrown away, and each round starts one contender further on.
   */
  async interleave(contenders, { rounds, warmUps }, sample) {
    const series = contenders.map((contender) => ({ ...contender, samples: [] }));
    const count = this.#options.rounds ?? (this.isCheck ? 1 : rounds);

    for (let round = 0; round < (this.isCheck ? 0 : warmUps); round++) {
      for (const contender of series) await sample(contender);
    }

    const subjects = series.filter(({ role, worker }) => role === 'subject' && worker);

    await this.profile(subjects, async () => {
      for (let round = 0; round < count; round++) {
        for (let turn = 0; turn < series.length; turn++) {
          const contender = series[(round + turn) % series.length];

          contender.samples.push(await sample(contender));
        }
      }
    });

    return series;
  }

  /** Does some work. Under `--profile`, the contenders' processes are profiled meanwhile. */
  async profile(contenders, work) {
    const folder = this.#options.profile;
    if (!folder) return work();

    await mkdir(folder, { recursive: true });
    for (const { worker } of contenders) await worker.call('startProfile');

    const result = await work();

    for (const { name, worker } of contenders) {
      const file = `${this.#caseName} ${name}`.toLowerCase().replace(/,/g, '').replace(/\W+/g, '-');

      await worker.call('saveProfile', join(folder, `${file}.cpuprofile`));
    }

    return result;
  }

  close() {
    return (this.#closing ??= this.#stopWorkers().then(async () => (await this.#postgres)?.stop()));
  }

  #stopWorkers() {
    return Promise.all(this.#workers.splice(0).map((worker) => worker.stop()));
  }
}
