// An aspect that changes nothing, and saves what it has advised.
const { appendFileSync } = require('node:fs');

module.exports = ({ file }) => {
  const signatures = new Set();
  let calls = 0;
  return {
    around: (joinPoint) => joinPoint.proceed(),
    after({ signature }) {
      signatures.add(signature);
      calls++;
    },
    stop: () => appendFileSync(file, `${JSON.stringify({ functions: signatures.size, calls })}\n`),
  };
};
