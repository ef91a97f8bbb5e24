const { expect } = require('chai');
const { traced } = require('./support.js');

describe('a version of a package that Heddle does not know', () => {
  it('is reported with what is lost, where its requests or queries still show', () => {
    const { messages } = traced({
      'node_modules/tarn/package.json': { name: 'tarn', version: '1.1.5' },
      'node_modules/tarn/lib/Pool.js': 'exports.Pool = class Pool {};',
      'node_modules/koa/package.json': { name: 'koa', version: '1.7.0' },
      'node_modules/koa/lib/application.js': 'module.exports = class Application {};',
      'app.js': `function load() {
          require('tarn/lib/Pool.js');
          require('koa/lib/application.js');
        }
        load();
        console.log('loaded');`,
    });
    expect(messages.filter((message) => message.includes('left out'))).to.deep.equal([
      'heddle: the wait for a connection from tarn 1.1.5 is left out of the trees, since Heddle knows only versions 2 to 3',
      'heddle: each route of koa 1.7.0 is left out of the trees, since Heddle knows only versions 2 to 3',
    ]);
  });
});
