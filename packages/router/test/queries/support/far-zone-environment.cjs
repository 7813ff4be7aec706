const { TestEnvironment } = require('jest-environment-node');

/** Runs a test file nine hours from UTC. A test cannot do this itself: its `process.env` is a copy. */
module.exports = class FarZoneEnvironment extends TestEnvironment {
  #usualZone = process.env.TZ;

  async setup() {
    await super.setup();
    process.env.TZ = 'Asia/Tokyo';
  }

  async teardown() {
    if (this.#usualZone === undefined) delete process.env.TZ;
    else process.env.TZ = this.#usualZone;

    await super.teardown();
  }
};
