import { Service } from 'typedi';

/** The time, as a service, so that a test can set it. */
@Service()
export class Clock {
  now(): Date {
    return new Date();
  }
}
