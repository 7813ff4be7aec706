export { typeormStore } from './typeorm-store';
