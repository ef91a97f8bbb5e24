const postcss = require('postcss');

const CSS = `@charset "utf-8";
/* The shop */
:root { --gap: { a: 1 }; }
@media (min-width: 40em) { a:hover, b > c { color: red !important; background: url(a;b.png); user-select: none } }
.empty {}
`;

const prefixer = {
  postcssPlugin: 'prefixer',
  Declaration: { 'user-select': (one) => void one.cloneBefore({ prop: '-webkit-user-select' }) },
  Rule: (rule) => void (rule.nodes.length === 0 && rule.remove()),
  async OnceExit(root, { result }) {
    await Promise.resolve();
    root.walkAtRules('media', (rule) => rule.warn(result, 'a query', { word: 'min-width' }));
    root.append({ selector: 'p' }).last.append({ prop: 'margin', value: postcss.list.space('0  auto').join(' ') });
  },
};

postcss([prefixer])
  .process(CSS, { from: 'shop.css', to: 'out.css', map: { inline: false } })
  .then(async ({ css, map, root, messages }) => {
    console.log(css, map.toString(), messages.map(String));
    console.log(postcss.fromJSON(JSON.parse(JSON.stringify(root))).toString());
    console.log((await postcss([]).process(css, { from: 'out.css', map: { prev: map.toString() } })).css);
    try {
      postcss.parse('a { color: red; b {', { from: 'broken.css' });
    } catch (error) {
      console.log(error instanceof postcss.CssSyntaxError, error.reason, error.showSourceCode(false));
    }
  });
