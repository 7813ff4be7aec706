/** jest's global teardown. */
export default async function stopDatabases() {
  await Promise.all((globalThis.resourceryServers ?? []).map((server) => server.stop()));
}
