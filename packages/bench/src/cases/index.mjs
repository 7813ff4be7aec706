import { atomic } from './atomic.mjs';
import { cursor } from './cursor.mjs';
import { readCompound, stringifyCompound, stringifyOne } from './documents.mjs';
import { getList, getOne, post } from './endpoints.mjs';
import { scaling } from './scaling.mjs';
import { startUp } from './start-up.mjs';

/** The cases by name. Each takes a `Bench` and gives a list of measurements. */
export const CASES = {
  'stringify-compound': stringifyCompound,
  'stringify-one': stringifyOne,
  'read-compound': readCompound,
  'get-one': getOne,
  'get-list': getList,
  post,
  atomic,
  cursor,
  scaling,
  'start-up': startUp,
};
