const { expect } = require('chai');
const fc = require('fast-check');
const { readInspectorOptions } = require('../../dist/attach/node-options.js');
const { decoder, encode } = require('../../dist/attach/protocol.js');
const { isLoopback, parseSocketTable } = require('../../dist/attach/tcp-sockets.js');

describe("the inspector's options", () => {
  for (const [nodeOptions, args, address] of [
    ['', 'app.js', '127.0.0.1 9229'],
    ['', '--inspect-port 9300 app.js', '127.0.0.1 9300'],
    ['', '-r ./a.js --inspect_port=0 app.js', '127.0.0.1 0'],
    ['--inspect-port=0.0.0.0:9300', '--inspect-port=9400 app.js', '0.0.0.0 9400'],
    ['--require "/a b.js" --inspect=[::1]:9300', 'app.js', '::1 9300'],
    ['', '--inspect-port=localhost app.js', 'localhost 9229'],
    ['', 'app.js --inspect-port=9300', '127.0.0.1 9229'],
    ['', '--max-http-header-size 16384 --inspect-port=9300 app.js', '127.0.0.1 9300'],
    ['', '--enable-source-maps app.js --inspect-port=0.0.0.0:9300', '127.0.0.1 9229'],
    ['', '--inspect-port=0.0.0.0:9300 --expose-gc app.js --inspect-port=127.0.0.1:9400', '0.0.0.0 9300'],
  ]) {
    it(`are ${address} for NODE_OPTIONS='${nodeOptions}' node ${args}`, () => {
      const { host, port } = readInspectorOptions(nodeOptions, args.split(' '));
      expect(`${host} ${port}`).to.equal(address);
    });
  }

  it('show what takes the signal, whatever stands before it', () => {
    const name = fc.constantFrom('--of-a-later-node', '--icu_data_dir', '--title', '-C', '--require');
    const value = fc.constantFrom('16384', 'app.js', 'a b', 'a"b', 'c:\\');
    const option = fc.oneof(
      fc.tuple(name, value),
      fc.tuple(name, value).map((pair) => [pair.join('=')]),
      fc.constantFrom(['--expose-gc'], ['--no-warnings'], ['-i']),
    );
    const unsafe = fc.constantFrom(['--disable_sigusr1'], ['--report-signal', 'SIGUSR1'], ['--report-signal=SIGUSR1']);
    const property = fc.property(fc.array(option), unsafe, (before, last) => {
      const words = [...before.flat(), ...last];
      const nodeOptions = words.map((word) => JSON.stringify(word)).join(' ');
      expect(readInspectorOptions('', [...words, 'app.js']).signalOption).to.match(/sigusr1/i);
      expect(readInspectorOptions(nodeOptions, ['app.js']).signalOption).to.match(/sigusr1/i);
    });
    fc.assert(property, { seed: 1 });
  });

  it("include those of Node's configuration file", () => {
    const files = { 'node.config.json': '{ "nodeOptions": { "inspect-port": "0.0.0.0:9300" } }' };
    const options = readInspectorOptions('', ['--experimental-default-config-file', 'app.js'], (name) => files[name]);
    expect(options).to.include({ host: '0.0.0.0', port: 9300 });
  });
});

describe("the kernel's table of sockets", () => {
  for (const [hex, host, isLocal] of [
    ['0100007F', '127.0.0.1', true],
    ['00000000', '0.0.0.0', false],
    ['7F0200C0', '192.0.2.127', false],
    ['00000000000000000000000001000000', '::1', true],
    ['00000000000000000000000000000000', '::', false],
    ['0000000000000000FFFF00000100007F', '::ffff:7f00:1', true],
  ]) {
    it(`gives ${host}, which is ${isLocal ? '' : 'not '}loopback`, () => {
      const table = `  sl  local_address rem_address st\n 0: ${hex}:240D ${hex}:0000 0A 0:0 00:0 0 1000 0 4711 1\n`;
      expect(parseSocketTable(table)).to.deep.equal([
        { host, port: 9229, remotePort: 0, isListening: true, inode: '4711' },
      ]);
      expect(isLoopback(host)).to.equal(isLocal);
    });
  }
});

describe('the lines between command and app', () => {
  it('arrive whole, however they are cut', () => {
    const texts = fc.array(fc.string({ unit: fc.constantFrom('\n', '"', '\\', 'a', '😀') }));
    const property = fc.property(texts, fc.integer({ min: 1, max: 40 }), (sent, size) => {
      const received = [];
      const decode = decoder(({ text }) => received.push(text));
      const stream = sent.map((text) => encode({ kind: 'output', text })).join('');
      for (let at = 0; at < stream.length; at += size) decode(stream.slice(at, at + size));
      expect(received).to.deep.equal(sent);
    });
    fc.assert(property, { seed: 1 });
  });
});
