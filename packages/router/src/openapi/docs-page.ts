import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** The viewer's name below `/docs`. */
export const VIEWER = 'viewer.js';

/**
 * The page finds the API from its own address. It therefore works under any prefix, behind any
 * proxy and with or without a trailing slash, and holds nothing that a request has sent.
 */
const SCRIPT = `
const base = location.origin + location.pathname.replace(/\\/[^/]+\\/?$/, '');
const viewer = document.querySelector('rapi-doc');

viewer.setAttribute('server-url', base);
viewer.setAttribute('default-api-server', base);
viewer.setAttribute('spec-url', base + '/openapi.json');

await import(base + '/docs/${VIEWER}');
`;

const SETTINGS = {
  'render-style': 'focused',
  'color-scheme': 'system',
  'sort-endpoints-by': 'none',
  'show-method-in-nav-bar': 'as-colored-text',
  'show-header': 'false',
  'allow-server-selection': 'false',
  'allow-spec-url-load': 'false',
  'allow-spec-file-load': 'false',
  'schema-expand-level': '3',
  mcp: 'none',
};

/** Lets the page run its own two scripts and talk to its own origin, and nothing else. */
export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  `script-src 'self' 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`,
  // The viewer styles its elements with attributes.
  "style-src 'unsafe-inline'",
  'img-src data:',
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The HTML of the interactive page. */
export function docsPage(title: string, takesCredentials: boolean): string {
  const settings = Object.entries({ ...SETTINGS, 'allow-authentication': takesCredentials }).map(
    ([name, value]) => `${name}="${value}"`,
  );

  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>body { margin: 0 } rapi-doc { height: 100vh; width: 100% }</style>
<rapi-doc ${settings.join(' ')}></rapi-doc>
<noscript>This page needs JavaScript. The description is in openapi.json, beside it.</noscript>
<script type="module">${SCRIPT}</script>
</html>
`;
}

let viewer: Buffer | undefined;

/** RapiDoc, from its installed package. */
export function viewerScript(): Buffer {
  return (viewer ??= readFileSync(require.resolve('rapidoc')));
}
