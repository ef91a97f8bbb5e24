'use strict';

// Under `--import`, a loader such as Yarn's may leave this file a `require` that has no cache.
const load = require('node:module').createRequire(__filename);

load('../dist/agent/bundle.js').requireBundled('./agent-start.js').startAgent();
