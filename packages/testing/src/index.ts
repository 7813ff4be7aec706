export { testClient } from './client/test-client';
export type { TestClient, TestClientOptions, TestHeaders } from './client/test-client';
export type { ResponseBody, TestResponse } from './client/test-response';

export { conformanceCases } from './conformance/conformance-cases';
export type { ConformanceCase, ConformanceOptions } from './conformance/conformance-cases';
