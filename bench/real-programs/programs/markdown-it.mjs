import MarkdownIt from 'markdown-it';

const TEXT = `# The *shop* (c) -- "tea"

Setext
------

1. **Strong _and_ nested**, ~~gone~~, \`code\`, &eacute; \\* <b>html</b>
   - [a link](<https://example.com/ä> "title"), ![a picture][logo], www.example.com, <mail@example.com>

> A quote
> on two lines

| Tea | Price |
| :-- | ----: |
| Green | 3 |

\`\`\`js
const a = 1 < 2;
\`\`\`

    indented

<div>a block</div>

***

[logo]: /logo.png
`;

function shout(markdown) {
  markdown.core.ruler.after('inline', 'shout', ({ tokens }) => tokens[0].attrJoin('class', 'loud'));
  markdown.renderer.rules.hr = (tokens, index, options, _, self) =>
    self.renderToken(tokens, index, options).toUpperCase();
}

for (const preset of ['default', 'commonmark', 'zero']) {
  const markdown = MarkdownIt(preset, { html: true, linkify: true, typographer: true }).use(shout);
  console.log(markdown.render(TEXT), markdown.renderInline('*a* b'), markdown.parse(TEXT, {}).length);
}
