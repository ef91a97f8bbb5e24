'use strict';

require('../dist/agent/start.js').startAgent();
