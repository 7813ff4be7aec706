// `npm run bench`. See docs/performance.md.

import { installPeers } from './src/install.mjs';

installPeers();

// Loaded only now, since it imports what has just been installed.
const { main } = await import('./src/main.mjs');

await main(process.argv.slice(2));
