const YAML = require('yaml');

const TEXT = `%YAML 1.1
---
# The shop
base: &base { currency: EUR, rates: [0.07, 0x13, 1e3, .inf] }
shop:
  <<: *base
  opened: 2001-12-14T21:59:43Z
  logo: !!binary aGVkZGxl
  tags: !!set { tea, cups }
  ? [complex, key]
  : - "quoted \\u00e9"
    - 'it''s'
  about: >-
    folded
    lines

    and a paragraph
  script: |+
    kept
...
---
broken: [1, 2
twice: 1
twice: *missing
`;

for (const document of YAML.parseAllDocuments(TEXT, { logLevel: 'silent' })) {
  console.log(document.errors.map(({ code, message }) => [code, message]));
  if (document.errors.length > 0) continue;
  YAML.visit(document, { Scalar: (key, node) => void (node.value === 'EUR' && (node.comment = ' euros')) });
  document.setIn(['shop', 'hours', 0], { from: 9, to: 17 });
  console.dir(document.toJS(), { depth: null });
  console.log(document.clone().toString({ lineWidth: 20 }));
}
for (const token of new YAML.Parser().parse(TEXT)) console.log(token.type, YAML.CST.stringify(token).length);
const shared = { big: 10n ** 20n, none: null };
console.log(YAML.stringify({ a: shared, b: shared, map: new Map([[1, [true]]]), text: 'word '.repeat(30) }));
