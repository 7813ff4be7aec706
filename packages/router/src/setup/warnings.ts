import type { Warning } from '@resourcery/store';

import type { Application } from './application';

function printWarning({ code, message }: Warning): void {
  console.warn(`Resourcery warning (${code}): ${message}`);
}

/** Tells `onWarning` of everything that is legal but probably wrong. */
export function reportWarnings({ options, connection }: Application): void {
  const { onWarning = printWarning } = options;

  for (const warning of connection.warnings ?? []) onWarning(warning);
}
