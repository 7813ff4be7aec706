import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';

/** The hardware and versions, as one sentence. */
export function describeMachine(postgresVersion) {
  const processor = cpus()[0]?.model.replace(/\s+/g, ' ').trim() ?? 'an unknown processor';
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB of memory`;
  const postgres = postgresVersion ? ` and PostgreSQL ${postgresVersion}` : '';

  return (
    `Measured on ${availableParallelism()} cores of ${processor} with ${memory}, ` +
    `under ${type()} ${arch()}, with Node ${process.versions.node}${postgres}.`
  );
}
