// What Node 20's loader thread imports. It takes the hooks from the agent's bundle, which loads faster than their files.
import Module = require('node:module');
import type * as ThreadHooks from '../loader/thread-hooks.js';
import type * as Bundle from './bundle.js';

// A loader such as Yarn's may leave this file a `require` that has no cache.
const { requireBundled } = Module.createRequire(__filename)('./bundle.js') as typeof Bundle;

export const { initialize, load } = requireBundled('./loader-thread-hooks.js') as typeof ThreadHooks;
