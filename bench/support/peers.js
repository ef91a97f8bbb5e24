// The other aspect libraries and tracers, which only the benchmarks install.
const { installPackages } = require('./install.js');

/** The exact versions are those whose source was checked to open no connection. */
const PEERS = ['meld@1', 'ts-aspect', 'aspect.js@0.8.1', 'njstrace@3.0.0', 'appmap-node@2.27.0'];

exports.installPeers = () => installPackages('peers', ...PEERS);
exports.APPMAP_CONFIG = 'name: bench\nlanguage: javascript\nappmap_dir: appmap\npackages:\n  - path: src\n';
