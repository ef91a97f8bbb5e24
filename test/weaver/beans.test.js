const { expect } = require('chai');
const { createApp, run, spyOn } = require('../support/app.js');

describe('a bean that its own file calls while it loads', () => {
  const CLASSES = `class Sender { send() {} } class Mailer extends Sender {}`;
  const cases = [
    ['a subclass', 'app.js', `new Mailer().send(); new Sender().send();`, 'bean(mailer)'],
    [
      'a CommonJS export',
      'app.js',
      `exports.post = new Mailer(); exports.post.send(); new Mailer().send();`,
      'bean(post)',
    ],
    [
      'an ES module export',
      'app.mjs',
      `const own = new Mailer(); export { own as post }; own.send(); new Mailer().send();`,
      'bean(post)',
    ],
  ];
  for (const [name, file, code, pointcut] of cases) {
    it(`is known as ${name}`, () => {
      const dir = createApp({ [file]: `${CLASSES} ${code}`, 'heddle.json': spyOn(pointcut) });
      expect(run(dir, { args: [file] }).stderr).to.equal('> Sender.send\n');
    });
  }
});
