const { withQmexpect } = require('qmexpect/jest');

module.exports = withQmexpect({
  // marked's entry point is an ES module, which Jest cannot require.
  moduleNameMapper: { '^marked$': '<rootDir>/node_modules/marked/lib/marked.umd.js' },
});
