import type { Class } from '@resourcery/core';

import type { Api } from './api';

/** The body of one case. It rejects if the store gives a wrong answer. */
export type Check = (api: Api) => Promise<void>;

/** One thing that a store can do, with the models and the cases that show it. */
export interface Feature {
  readonly name: string;
  readonly classes: readonly Class[];
  readonly controllers?: readonly Class[];
  /** Fills the store before each case. */
  readonly seed?: (api: Api) => Promise<void>;
  readonly cases: Readonly<Record<string, Check>>;
}
