const { Marked } = require('marked');

const marked = new Marked({ gfm: false });

/** Markdown to HTML. */
exports.render = (markdown) => marked.parse(markdown);
