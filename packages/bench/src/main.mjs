import { CASES } from './cases/index.mjs';
import { Bench } from './measure/bench.mjs';
import { readOptions, usage } from './options.mjs';
import { describeMachine } from './report/machine.mjs';
import { renderDocs, writeDocs } from './report/page.mjs';
import { measurementText, summaryText } from './report/terminal.mjs';

async function runCases(bench, { cases, check, write }) {
  const measurements = [];

  for (const name of cases) {
    const results = await bench.run(name, CASES[name]);
    const text = results.map(measurementText).join('\n');

    // A check formats its figures too, to prove that it can, and shows none.
    console.log(check ? `ok  ${name}` : `== ${name}\n\n${text}`);
    measurements.push(...results);
  }

  const machine = describeMachine(await bench.postgresVersion());

  if (check) await renderDocs(measurements, machine);
  else console.log(`${summaryText(measurements)}\n${machine}`);

  if (write) await writeDocs(measurements, machine);
}

/** Runs the benchmarks that the command line asks for. A missed target is not a failure. */
export async function main(args) {
  const names = Object.keys(CASES);
  let options;

  try {
    options = readOptions(args, names);
  } catch (error) {
    console.error(`${error.message}\n\n${usage(names)}`);
    process.exit(2);
  }

  if (options.help) return console.log(usage(names));

  const bench = new Bench(options);
  let isInterrupted = false;

  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      isInterrupted = true;
      bench.close().finally(() => process.exit(130));
    });
  }

  try {
    await runCases(bench, options);
  } catch (error) {
    if (!isInterrupted) throw error;
  } finally {
    await bench.close();
  }
}
