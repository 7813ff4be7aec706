import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

const FLAGS = {
  check: { type: 'boolean' },
  help: { type: 'boolean' },
  'no-peers': { type: 'boolean' },
  profile: { type: 'string' },
  rounds: { type: 'string' },
  write: { type: 'boolean' },
};

export function usage(names) {
  return `Usage: npm run bench -- [case ...] [options]

Cases: ${names.join(', ')}

  --no-peers     Measure only Resourcery and the hand-written code
  --rounds N     Measure N rounds of each case
  --profile DIR  Write V8 CPU profiles of Resourcery's processes to DIR
  --check        Run each case on tiny counts and compare the answers, without figures
  --write        Put a full run's figures and chart into docs/`;
}

/** Reads the command line, given the names of the cases. Throws if it makes no sense. */
export function readOptions(args, names) {
  const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const unknown = positionals.find((name) => !names.includes(name));

  if (unknown !== undefined) throw new Error(`There is no case "${unknown}".`);

  if (values.rounds !== undefined && !/^[1-9]\d*$/.test(values.rounds)) {
    throw new Error('--rounds takes a positive integer.');
  }

  if (values.write && args.length > 1) {
    throw new Error('--write records a full run, so it takes no case and no other option.');
  }

  // npm runs scripts in the root, and says in INIT_CWD where it was called.
  const profile = values.profile && resolve(process.env.INIT_CWD ?? '.', values.profile);

  return {
    cases: positionals.length > 0 ? [...new Set(positionals)] : names,
    check: values.check ?? false,
    help: values.help ?? false,
    peers: !values['no-peers'],
    profile,
    rounds: values.rounds && Number(values.rounds),
    write: values.write ?? false,
  };
}
