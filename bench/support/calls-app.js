// Calls a method of 200 classes in turn, since one hot method is inlined and flatters everyone.
const [contender, kind, count, peers] = process.argv.slice(2);
const objects = require('./src/classes.js').map((Class) => new Class());
const method = kind === 'async' ? 'later' : 'work';
const seen = (globalThis.seen ??= { calls: 0, sum: 0 });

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
  return provider;
}

let provider;
const setUp = {
  none() {},
  sdk: () => (provider = startSdk()),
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
  span() {
    const tracer = (provider = startSdk()).getTracer('bench');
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
    if (provider) await provider.forceFlush();
  }
}

(async () => {
  setUp[contender]();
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
