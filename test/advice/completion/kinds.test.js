const { expect } = require('chai');
const { runCases } = require('./support.js');

const LIB = `const { PassThrough, Readable, Writable } = require('node:stream');
const rx = require('rxjs');

function work(step) {
  globalThis.step = step;
}
function later(step, next) {
  setImmediate(() => {
    work(step);
    next();
  });
}
class Query {
  constructor(error) {
    this.error = error;
    this.runs = 0;
  }
  then(resolve, reject) {
    this.runs++;
    const answer = new Promise((done, fail) => later('answer', () => (this.error ? fail(this.error) : done(7))));
    return answer.then(resolve, reject);
  }
}
const kept = new PassThrough();

module.exports = {
  plain: () => 1,
  promise: (error) => new Promise((done, fail) => later('answer', () => (error ? fail(error) : done(7)))),
  cancellable: () => Object.assign(Promise.resolve(7), { cancel: 'cancel' }),
  ask(error, callback) {
    console.log(callback.name, callback.length);
    later('answer', () => {
      callback(error, 7, 8);
      callback(null, 9);
    });
  },
  askNow(callback) {
    return callback(null, 7);
  },
  refuse(callback) {
    throw new Error('refused');
  },
  query: (error) => new Query(error),
  find: () => module.exports.query(),
  frozen: () => Object.freeze(new Query()),
  *count(error) {
    try {
      work('first');
      const sent = yield 1;
      if (error) throw error;
      yield sent;
      return 3;
    } finally {
      work('finally');
    }
  },
  async *rows(error) {
    try {
      await null;
      work('first');
      yield 1;
      if (error) throw error;
      yield 2;
    } finally {
      await null;
      work('finally');
    }
  },
  endless: () => ({ next: () => ({ value: 1, done: false }), [Symbol.iterator]() { return this; } }),
  iterable: () => ({ async *[Symbol.asyncIterator]() { yield 1; work('last'); } }),
  values: () => [1, 2].values(),
  ticks: (error) =>
    new rx.Observable((subscriber) => {
      console.log('subscribed');
      subscriber.next(1);
      later('answer', () => (error ? subscriber.error(error) : (subscriber.next(2), subscriber.complete())));
    }),
  range: () => rx.range(1, Infinity),
  feed: () => ({
    subscribe(listener) {
      listener(1);
      return () => work('left');
    },
  }),
  read: (error) =>
    new Readable({
      read() {
        console.log('reading');
        later('answer', () => (error ? this.destroy(error) : (this.push('a'), this.push(null))));
      },
    }),
  write: () => new Writable({ write: (chunk, encoding, done) => later('written', done) }),
  async download() {
    return Readable.from(['a']);
  },
  web: () => new ReadableStream({ pull: (controller) => (work('pulled'), controller.close()) }, { highWaterMark: 0 }),
  kept: () => kept,
};`;

const CASES = {
  'ends a method that returns none of them at once': {
    app: `console.log(lib.plain(), [...lib.values()]);`,
    ends: ['plain gave 1 at start', 'values gave object at start'],
  },
  'ends with a promise, and leaves an ignored rejection unhandled': {
    app: `console.log(await lib.promise(), lib.cancellable().cancel);
      lib.promise(new Error('lost'));
      await turn();`,
    ends: ['promise gave 7 at answer', 'cancellable gave 7 at answer', 'promise threw lost at answer'],
  },
  'ends at the first call of a callback, before that runs': {
    app: `lib.ask(null, function answered(error, first, second) {
        console.log(error, first, second);
        step = 'called back';
      });
      await turn();`,
    ends: ['ask gave 7 at answer'],
  },
  'fails with the error that a callback is given, or that the method throws': {
    app: `lib.ask(new Error('bad'), (error) => console.log(error?.message));
      await turn();
      lib.refuse(() => {});`,
    ends: ['ask threw bad at answer', 'refuse threw refused at answer'],
  },
  'ends once where a callback is called at once and throws': {
    app: `lib.askNow(() => {
        throw new Error('own');
      });`,
    ends: ['askNow gave 7 at start'],
  },
  'starts a thenable only when the app does, and leaves nothing on it': {
    app: `const query = lib.query();
      await turn();
      console.log(query, Object.keys(query));
      console.log(await query, await query, query.runs, Object.getOwnPropertyNames(query));`,
    ends: ['query gave 7 at answer'],
  },
  "leaves a thenable's error unhandled where the app has no handler": {
    app: `lib.query(new Error('lost')).then(console.log);
      await turn();`,
    ends: ['query threw lost at answer'],
  },
  'ends the calls that return one thenable from the inside out': {
    app: `console.log(await lib.find());`,
    ends: ['query gave 7 at answer', 'find gave 7 at answer'],
  },
  'ends at once with a frozen result': {
    app: `console.log(Object.isFrozen(lib.frozen()));`,
    ends: ['frozen gave object at start'],
  },
  "ends with a generator's return value, and passes on what it is sent": {
    app: `const numbers = lib.count();
      console.log(step, numbers, numbers.next(), numbers.next('sent'), numbers.next(), numbers.next());`,
    ends: ['count gave 3 at finally'],
  },
  'ends a generator that throws, is thrown into or is left': {
    app: `for (const number of lib.count()) break;
      const numbers = lib.count();
      numbers.next();
      try {
        numbers.throw(new Error('thrown in'));
      } catch {}
      console.log([...lib.count(new Error('bad'))]);`,
    ends: ['count gave undefined at finally', 'count threw thrown in at finally', 'count threw bad at finally'],
  },
  'ends an async generator after its finally, and leaves an ignored error unhandled': {
    app: `for await (const row of lib.rows()) break;
      const rows = lib.rows(new Error('lost'));
      console.log(await rows.next());
      rows.next();`,
    ends: ['rows gave undefined at finally', 'rows threw lost at finally'],
  },
  'ends an iterator without a return method that is left, and an async iterable': {
    app: `for (const one of lib.endless()) {
        step = 'loop';
        break;
      }
      for await (const one of lib.iterable()) console.log(one);`,
    ends: ['endless gave undefined at loop', 'iterable gave undefined at last'],
  },
  "ends with an observable's last value, and does not subscribe by itself": {
    app: `const { lastValueFrom, map } = require('rxjs');
      const ticks = lib.ticks();
      await turn();
      console.log('not yet');
      console.log(await lastValueFrom(ticks.pipe(map((tick) => tick * 2))));`,
    ends: ['ticks gave 2 at answer'],
  },
  "fails with an observable's error, handled or not": {
    app: `lib.ticks(new Error('bad')).subscribe({ error: (error) => console.log(error.message) });
      lib.ticks(new Error('lost')).subscribe(console.log);
      await turn();`,
    ends: ['ticks threw bad at answer', 'ticks threw lost at answer'],
  },
  'ends an observable that is unsubscribed from': {
    app: `lib.range().pipe(require('rxjs').take(3)).subscribe(console.log);
      lib.ticks().subscribe().unsubscribe();
      lib.feed().subscribe(console.log)();`,
    ends: ['range gave 3 at start', 'ticks gave 1 at start', 'feed gave 1 at left'],
  },
  'ends with a readable stream, and neither reads nor listens to it': {
    app: `const stream = lib.read();
      await turn();
      console.log(stream.readableFlowing, stream.eventNames(), Object.keys(stream));
      for await (const chunk of stream) console.log(String(chunk));`,
    ends: ['read gave undefined at answer'],
  },
  "leaves a stream's error unhandled": {
    app: `lib.read(new Error('lost')).resume();
      await turn();
      await turn();`,
    ends: ['read threw lost at answer'],
  },
  'ends with a writable stream, one that is destroyed, and a web stream': {
    app: `await new Promise((resolve) => lib.write().end('a', resolve));
      await turn();
      lib.read().destroy();
      await turn();
      console.log(await lib.web().getReader().read());`,
    ends: ['write gave undefined at written', 'read gave undefined at written', 'web gave undefined at pulled'],
  },
  'ends with the stream that an async method resolves to': {
    app: `const stream = await lib.download();
      step = 'reading';
      console.log(await stream.toArray());`,
    ends: ['download gave undefined at reading'],
  },
  'ends each of very many calls that return one stream': {
    app: `for (let count = 0; count < 200; count++) lib.kept();
      console.log(await lib.kept().end('a').toArray());`,
    count: 201,
  },
};

describe('completion', () => {
  let outcome;
  before(() => (outcome = runCases(LIB, CASES)));

  for (const [name, { ends, count }] of Object.entries(CASES)) {
    it(name, () => {
      if (count) expect(outcome.ends[name]).to.have.length(count);
      else expect(outcome.ends[name]).to.deep.equal(ends);
    });
  }

  it('reports each error that the app does not handle', () => {
    expect(outcome.stdout.match(/^un(handled|caught) lost$/gm)).to.have.length(5);
    expect(outcome.stdout).to.match(/finished\n$/);
    expect(outcome.messages).to.deep.equal([]);
  });

  it('records what a result does under its call, and the call until its end', () => {
    const below = (node) => node.children.flatMap((child) => [child, ...below(child)]);
    for (const name of ['ask', 'query', 'find', 'count', 'rows', 'iterable', 'ticks', 'read', 'write']) {
      const call = outcome.nodes.find((node) => node.name === `lib.${name}`);
      const work = below(call).find((node) => node.name === 'lib.work');
      expect(work, name).to.exist;
      expect(call.start + call.duration, name).to.be.at.least(work.start - 0.01);
      expect(call.endsLater, name).to.equal(undefined);
    }
  });

  it('records the same errors as the advice sees', () => {
    const recorded = outcome.nodes.filter(({ error }) => error).map(({ name, error }) => `${name} ${error.message}`);
    const advised = outcome.hits.flatMap((hit) => /^(\w+) threw (.*) at/.exec(hit)?.slice(1).join(' ') ?? []);
    expect(recorded).to.have.members(advised.map((text) => `lib.${text}`));
  });
});
