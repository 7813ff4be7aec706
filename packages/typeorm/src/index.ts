export { typeormStore } from './typeorm-store';
export type { TypeormStoreOptions } from './typeorm-store';
