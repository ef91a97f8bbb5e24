'use strict';

require('../dist/agent/unpack.js').unpack('agent/start.js').startAgent();
