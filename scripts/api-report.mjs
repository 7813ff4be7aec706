// Writes each package's public API to its report.api.md, so that a change to it shows in review.
// With --check it writes nothing, and fails if a report is out of date. Build first.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

import { PACKAGES, root } from './workspace.mjs';

const isCheck = process.argv.includes('--check');
const scratch = mkdtempSync(join(tmpdir(), 'resourcery-api-'));
const silent = { default: { logLevel: 'none' } };

function isCurrent(name) {
  const projectFolder = join(root, 'packages', name);
  const entry = join(projectFolder, 'dist', 'index.d.ts');

  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(projectFolder, 'package.json'),
    configObject: {
      projectFolder,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry],
          compilerOptions: { module: 'node16', types: ['node'], skipLibCheck: true },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: 'report',
        reportFolder: projectFolder,
        reportTempFolder: scratch,
        // A type that is not exported by name is still promised, if an export mentions it.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });

  return Extractor.invoke(config, { localBuild: !isCheck, printApiReportDiff: isCheck }).succeeded;
}

const stale = PACKAGES.filter((name) => !isCurrent(name));

rmSync(scratch, { recursive: true, force: true });

if (stale.length > 0) {
  console.error(
    `The public API of ${stale.join(', ')} has changed. If that is meant, run: npm run api`,
  );
  process.exit(1);
}
