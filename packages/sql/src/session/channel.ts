import type { Statement } from '../compile/statement';
import type { Subject } from './failures';
import type { Result } from './pool';

/** Carries one session's statements to the database. */
export interface Channel {
  /** Whether statements that are started together share a round trip. */
  readonly pipelines: boolean;
  run(statement: Statement, subject?: Subject): Promise<Result>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}
