const vm = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

/**
 * Runs tests where the engine refuses `eval` and `new Function`. Node's own flag is not enough:
 * it does not reach the contexts that jest makes.
 */
module.exports = class NoEvalEnvironment extends TestEnvironment {
  constructor(...parameters) {
    const { createContext } = vm;

    vm.createContext = (sandbox, options) =>
      createContext(sandbox, { ...options, codeGeneration: { strings: false } });

    try {
      super(...parameters);
    } finally {
      vm.createContext = createContext;
    }
  }
};
