// Writes schema.json from the description of the configuration.
import fs = require('node:fs');
import path = require('node:path');
import { configurationSchema } from '../src/config/schema.js';

fs.writeFileSync(path.join(__dirname, '../schema.json'), `${JSON.stringify(configurationSchema(), null, 2)}\n`);
