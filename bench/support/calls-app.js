// Calls a method of 200 classes in turn, since one hot method is inlined and flatters everyone.
const [contender, kind, count, peers] = process.argv.slice(2);
const method = kind === 'async' ? 'later' : 'work';
const seen = (globalThis.seen ??= { calls: 0, sum: 0 });
/** Waits for what a tracer has queued, so that writing it out is counted too. */
let flush;

/** These edit the source, so they start before the classes load. */
const beforeLoading = {
  njstrace() {
    // It calls this function, which Node 23 removed.
    require('node:util').isArray ??= Array.isArray;
    // The stream that it would make for a file's name, but one that can be waited for.
    const stream = require('node:fs').createWriteStream('njstrace.log');
    const formatter = { stdout: (text) => stream.write(text) };
    require(`${peers}/njstrace`).inject({ files: ['src/*.js'], inspectArgs: false, formatter });
    flush = () => new Promise((resolve) => stream.write('', resolve));
  },
  'appmap-node'() {
    // It names its recording on stdout, where the result goes.
    console.info = console.error;
    require(`${peers}/appmap-node/dist/register.js`);
  },
};
beforeLoading[contender]?.();
const objects = require('./src/classes.js').map((Class) => new Class());

function wrapEach(wrap) {
  for (const prototype of objects.map(Object.getPrototypeOf))
    prototype[method] = wrap(prototype[method], prototype.constructor.name);
}

function startSdk() {
  const { NodeTracerProvider, BatchSpanProcessor } = require('@opentelemetry/sdk-trace-node');
  const exporter = {
    export: (spans, done) => done({ code: 0 }, (seen.calls += spans.length)),
    shutdown: async () => {},
  };
  const provider = new NodeTracerProvider({
    spanProcessors: [new BatchSpanProcessor(exporter, { maxQueueSize: 1e6 })],
  });
  provider.register();
  flush = () => provider.forceFlush();
  return provider;
}

/** What its decorators do, called by hand. */
function weaveWithAspectJs(decorator, advice) {
  const library = require(`${peers}/aspect.js`);
  library[decorator]({ classNamePattern: /^Service/, methodNamePattern: /^work$/ })({}, 'advice', { value: advice });
  for (const object of objects) library.Advised()(object.constructor);
}

const afterLoading = {
  sdk: startSdk,
  'hand-before': () =>
    wrapEach(
      (original) =>
        function (...args) {
          seen.calls++;
          seen.sum ^= args[0];
          return original.apply(this, args);
        },
    ),
  'hand-around': () =>
    wrapEach(
      (original) =>
        function (...args) {
          seen.calls++;
          return original.apply(this, args);
        },
    ),
  meld() {
    for (const object of objects)
      require(`${peers}/meld`).around(Object.getPrototypeOf(object), method, (jp) => (seen.calls++, jp.proceed()));
  },
  'ts-aspect'() {
    const { addAspect, Advice } = require(`${peers}/ts-aspect`);
    const aspect = { execute: ({ functionParams }) => void (seen.calls++, (seen.sum ^= functionParams[0])) };
    for (const object of objects) addAspect(object, method, Advice.Before, aspect);
  },
  'aspect.js-before': () =>
    weaveWithAspectJs('beforeMethod', (meta) => void (seen.calls++, (seen.sum ^= meta.method.args[0]))),
  'aspect.js-around': () =>
    weaveWithAspectJs('aroundMethod', (meta) => (seen.calls++, meta.method.complete(...meta.method.args))),
  span() {
    const tracer = startSdk().getTracer('bench');
    wrapEach(
      (original, name) =>
        function (...args) {
          return tracer.startActiveSpan(name, (span) => {
            const result = original.apply(this, args);
            if (kind === 'async') return result.then((value) => (span.end(), value));
            span.end();
            return result;
          });
        },
    );
  },
};

const BATCH = 2000;
/** The quickest slice counts, since other work on the machine only ever adds. Each takes some milliseconds at least. */
const SLICES = count >= 2e6 ? 100 : 10;
const loops = {
  sync() {
    let sum = 0;
    for (let index = 0; index < BATCH; index++) sum += objects[index % objects.length].work(index);
    return sum;
  },
  async async() {
    for (let index = 0; index < BATCH; index++) await objects[index % objects.length].later(index);
  },
  async awaits() {
    for (let index = 0; index < BATCH; index++) await index;
  },
};

async function repeat(times) {
  for (let done = 0; done < times; done += BATCH) {
    await loops[kind]();
    if (flush) await flush();
  }
}

(async () => {
  afterLoading[contender]?.();
  // The tracer's context is switched on by its first call.
  if (kind === 'awaits') objects[0].work(0);
  await repeat(count / 2);
  let cost = Infinity;
  for (let slice = 0; slice < SLICES; slice++) {
    const start = process.cpuUsage();
    await repeat(count / SLICES);
    const { user, system } = process.cpuUsage(start);
    cost = Math.min(cost, ((user + system) * 1000) / (count / SLICES));
  }
  console.log(JSON.stringify({ cost, calls: seen.calls, made: count * 1.5 }));
})();
