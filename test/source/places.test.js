const { expect } = require('chai');
const { foldersUnder } = require('../../dist/source/places.js');
const { AGENT, createApp, run, spyOn } = require('../support/app.js');

/** A disk that ignores letter case, and on which `Z:` stands for a share. A folder that is missing keeps its name. */
const diskWith = (folders) => (dir) => {
  const wanted = dir.replace(/^z:/i, '//server/share').toLowerCase();
  return folders.find((folder) => folder.toLowerCase() === wanted) ?? dir;
};

describe("a root that is spelled otherwise than the loader's paths", () => {
  for (const [title, root, dir, expected] of [
    ['in the case of a folder', '/Users/ada/Shop', '/users/ada/shop/src', 'src'],
    ['in the case of the drive', 'C:/Shop', 'c:/Shop/src', 'src'],
    ['in the case of a folder under it', 'C:/Shop', 'C:/Shop/SRC', 'src'],
    ['by a mapped drive', '//server/share/shop', 'Z:/shop/src', 'src'],
    ['by a drive that is mapped to it', '//server/share', 'Z:', ''],
    ['for a folder that is gone', 'C:/Shop', 'c:/shop/old/web', 'old/web'],
    ['for an installed app', 'C:/npm/node_modules/shop', 'c:/NPM/node_modules/shop/src', 'src'],
    ['for a package under it', 'C:/Shop', 'c:/shop/node_modules/pg', 'node_modules/pg'],
  ]) {
    it(`is found where they differ ${title}`, () => {
      expect(foldersUnder(root, diskWith([root, `${root}/src`]))(dir)).to.equal(expected);
    });
  }

  it('is not taken for another folder on a disk that tells letter case apart', () => {
    const underRoot = foldersUnder('/srv/Shop', (dir) => dir);
    expect(['/srv/shop/src', '/srv/Shop2', '/srv', ''].map(underRoot)).to.deep.equal(Array(4).fill(undefined));
  });

  it('is woven, where a preload makes the system spell it otherwise', () => {
    const dir = createApp({
      'disk.js': `const fs = require('node:fs');
        const { native } = fs.realpathSync;
        fs.realpathSync.native = (file) => native(file).replace(/shop(?=[\\\\/]|$)/, 'SHOP');`,
      'shop/app.js': `require('./src/web/orders.js').list();
        require('./src/web/admin.js').list();`,
      'shop/src/web/orders.js': 'exports.list = () => {};',
      'shop/src/web/admin.js': 'exports.list = () => {};',
      'heddle.json': spyOn('within(web..*)', { root: 'shop', exclude: ['src/web/admin.js'] }),
    });
    const { hits, messages } = run(dir, {
      agent: ['--require', './disk.js', '--require', AGENT],
      args: ['shop/app.js'],
    });
    expect([hits, messages]).to.deep.equal([['web.orders.list'], []]);
  });
});
