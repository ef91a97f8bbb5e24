const fs = require('node:fs');
const path = require('node:path');
const { createApp, start, writeFiles } = require('./app.js');

const EVALUATE = `require('node:readline').createInterface({ input: process.stdin }).on('line', async (line) => {
  const [id, code] = JSON.parse(line);
  console.log('#' + id, JSON.stringify(await eval(code)));
});`;

/**
 * Starts an app under `watch` that evaluates what `ask` sends it. `save` replaces the entries, and waits until they
 * apply. `end` gives the outcome.
 */
function startLive(files, aspects, options) {
  const dir = createApp({
    ...files,
    'app.js': `${files['app.js'] ?? ''}\n${EVALUATE}`,
    'heddle.json': { watch: true, aspects },
  });
  const app = start(dir, options);
  let [asked, saves] = [0, 0];

  async function ask(expression) {
    app.child.stdin.write(`${JSON.stringify([++asked, expression])}\n`);
    const [, json] = await app.waitFor(new RegExp(`#${asked} (.*)\n`));
    return json === 'undefined' ? undefined : JSON.parse(json);
  }

  async function save(next) {
    await ask('0');
    writeFiles(dir, { 'next.json': { watch: true, aspects: next } });
    fs.renameSync(path.join(dir, 'next.json'), path.join(dir, 'heddle.json'));
    await app.waitFor(new RegExp(`(?:heddle: reloaded[^]*?){${++saves}}`));
  }

  return { dir, ask, save, waitFor: app.waitFor, end: () => (app.child.stdin.end(), app.exited) };
}

module.exports = { startLive };
