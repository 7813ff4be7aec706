import type { Warning } from '@resourcery/store';

import type { Application } from './application';
import { hierarchyWarnings } from './hierarchy-warnings';
import { oneSidedReadOnlyWarnings } from './relationship-warnings';

function printWarning({ code, message }: Warning): void {
  console.warn(`Resourcery warning (${code}): ${message}`);
}

/** Tells `onWarning` of everything that is legal but probably wrong. */
export function reportWarnings(application: Application): void {
  const { onWarning = printWarning } = application.options;

  const warnings = [
    ...(application.connection.warnings ?? []),
    ...oneSidedReadOnlyWarnings(application),
    ...hierarchyWarnings(application),
  ];

  for (const warning of warnings) onWarning(warning);
}
