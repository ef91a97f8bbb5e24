const EVERY_KIND = ['method', 'closure', 'constructor', 'accessor'];

/** An `around` that changes nothing, and prints each call for `hits`. */
const PASS = `exports.around = (joinPoint) => {
  process._rawDebug('> ' + joinPoint.signature.fullName);
  return joinPoint.proceed();
};`;

module.exports = { EVERY_KIND, PASS };
