// Test suites listen on every interface when they name no host. This keeps them on loopback.
const { Server } = require('node:net');

// A host given to `listen` would make it asynchronous, and suites read the port at once.
const bind = Server.prototype._listen2;
Server.prototype._listen2 = function (address, port, family, ...rest) {
  const isEverywhere = !address && port >= 0 && port !== null;
  return bind.call(this, isEverywhere ? '127.0.0.1' : address, port, isEverywhere ? 4 : family, ...rest);
};
