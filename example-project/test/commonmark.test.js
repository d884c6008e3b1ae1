const { tests: examples } = require('commonmark-spec');
const { render } = require('../src/render.js');

// The specification shows a tab as an arrow.
const withTabs = (text) => text.replaceAll('→', '\t');

for (const section of new Set(examples.map((example) => example.section))) {
  describe(section, () => {
    for (const { number, markdown, html } of examples.filter((example) => example.section === section)) {
      test(`example ${number}`, () => {
        expect(render(withTabs(markdown))).toBe(withTabs(html));
      });
    }
  });
}
