// An aspect that changes nothing, and saves what it has advised.
const { writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

module.exports = ({ file }) => {
  const calls = new Map();
  return {
    around: (joinPoint) => joinPoint.proceed(),
    after({ signature }) {
      calls.set(signature, (calls.get(signature) ?? 0) + 1);
    },
    stop() {
      const advised = Array.from(calls, ([{ fullName, file, line }, calls]) => ({ name: fullName, file, line, calls }));
      if (isMainThread) writeFileSync(file, JSON.stringify(advised));
    },
  };
};
