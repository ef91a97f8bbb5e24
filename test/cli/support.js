const path = require('node:path');
const { PROJECT, run } = require('../support/app.js');

const CLI = path.join(PROJECT, 'dist/cli/main.js');
const heddle = (dir, args, options) => run(dir, { agent: false, args: [CLI, ...args], ...options });

const SHOP = {
  'package.json': { scripts: { start: 'node src/main.js' } },
  'src/service/users.js': `class UserService {\n  findById(id) { return this.#load(id); }\n  #load(id) { return id; }\n}\nmodule.exports = new UserService();`,
  'src/web/routes.js': `const users = require('../service/users');\nexports.show = (id) => users.findById(id);`,
  'src/main.js': `require('fs').writeFileSync('ran', ''); console.log(require('./web/routes').show(7));`,
  'test/users.js': `exports.check = () => {};`,
};

module.exports = { CLI, SHOP, heddle };
