export { testClient } from './client/test-client';
export type { TestClient, TestClientOptions, TestHeaders } from './client/test-client';
export type { ResponseBody, TestResponse } from './client/test-response';
