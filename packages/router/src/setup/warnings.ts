import type { Warning } from '@resourcery/store';

import type { Controllers } from '../hooks/controllers';
import type { Application } from '../model/application';
import { hierarchyWarnings } from './hierarchy-warnings';
import { oneSidedReadOnlyWarnings } from './relationship-warnings';

function printWarning({ code, message }: Warning): void {
  console.warn(`Resourcery warning (${code}): ${message}`);
}

/** Tells `onWarning` of everything that is legal but probably wrong. */
export function reportWarnings(application: Application, controllers: Controllers): void {
  const { onWarning = printWarning } = application.options;

  const warnings = [
    ...(application.store.warnings ?? []),
    ...oneSidedReadOnlyWarnings(application),
    ...hierarchyWarnings(application, controllers),
  ];

  for (const warning of warnings) onWarning(warning);
}
