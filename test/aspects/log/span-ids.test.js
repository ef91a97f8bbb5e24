const { AsyncLocalStorage } = require('node:async_hooks');
const { ROOT_CONTEXT, INVALID_SPAN_CONTEXT, context, trace } = require('@opentelemetry/api');
const { expect } = require('chai');
const { formatJsonLine } = require('../../../dist/aspects/log/json-format.js');

const CALL = { name: 'Cart.add', start: 1, duration: 2, args: [] };
const IDS = { traceId: '0123456789abcdef'.repeat(2), spanId: '0123456789abcdef' };

const logged = () => JSON.parse(formatJsonLine(CALL));
const loggedIn = (span) => context.with(trace.setSpanContext(ROOT_CONTEXT, span), logged);

describe('span ids in JSON lines', () => {
  before(() => {
    const storage = new AsyncLocalStorage();
    context.setGlobalContextManager({
      active: () => storage.getStore() ?? ROOT_CONTEXT,
      with: (active, work) => storage.run(active, work),
      disable: () => storage.disable(),
    });
  });
  after(() => context.disable());

  it('are those of the active span', () => {
    expect(loggedIn({ ...IDS, traceFlags: 1 })).to.deep.equal({ ...CALL, ...IDS });
  });

  it('are missing where no valid span is active', () => {
    expect([logged(), loggedIn(INVALID_SPAN_CONTEXT)]).to.deep.equal([CALL, CALL]);
  });
});
