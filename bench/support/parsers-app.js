// node app.js NAME MODULES: runs a parser until it is warm, and prints the CPU time of some more rounds.
const fs = require('node:fs');
const path = require('node:path');

const [name, modules] = process.argv.slice(2);
const library = require(path.join(modules, name));
const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));

const WORK = {
  yaml() {
    const text = many(200, (n) => `- id: ${n}\n  name: "item ${n}"\n  tags: [a, b]\n  size: { w: 1.5, h: 2 }\n`).join(
      '',
    );
    return () => library.parse(text).length;
  },
  marked() {
    const section = (n) =>
      `## Part ${n}\n\nSome *plain* and **bold** text, a [link](/p/${n}) and \`code\`.\n\n- one\n- two\n`;
    const text = many(400, section).join('\n');
    return () => library.parse(text).length;
  },
  graphql() {
    const schema = library.buildSchema(
      'type Item { id: ID!, name: String, parts: [Item] } type Query { items: [Item] }',
    );
    const item = (n) => ({ id: n, name: `item ${n}` });
    const rootValue = { items: many(200, (n) => ({ ...item(n), parts: many(5, item) })) };
    const source = '{ items { id name parts { id name } } }';
    return () => library.graphqlSync({ schema, source, rootValue }).data.items.length;
  },
  acorn() {
    const text = fs.readFileSync(path.join(modules, 'acorn/dist/acorn.js'), 'utf8');
    return () => library.parse(text, { ecmaVersion: 'latest' }).body.length;
  },
};

async function cpuOf(work, rounds) {
  const start = process.cpuUsage();
  for (let round = 0; round < rounds; round++) {
    work();
    await new Promise(setImmediate);
  }
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 / rounds;
}

(async () => {
  const work = WORK[name]();
  await cpuOf(work, 60);
  console.log(JSON.stringify({ cost: await cpuOf(work, 40), result: work() }));
})();
