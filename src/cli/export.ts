import { FORMATS } from '../report/export/formats.js';
import { choiceFlag } from './arguments.js';
import type { Command } from './command.js';
import { writeTo } from './destination.js';
import { withRecording } from './recording-input.js';

export const command: Command = {
  summary: 'convert a recording for jq, Perfetto or DevTools',
  usage: '[PATH] [--format FORMAT] [--out FILE]',
  maxOperands: 1,
  flags: {
    format: { value: 'FORMAT', short: 'f', help: `${Object.keys(FORMATS).join(', ')} (default: jsonl)` },
    out: { value: 'FILE', short: 'o', help: 'where to write (default: stdout)' },
  },
  examples: [
    ['heddle export heddle-traces --format chrome --out trace.json', 'a file for Perfetto or DevTools'],
    ["heddle export heddle-traces --format jsonl | jq 'select(.error)'", 'every call that threw'],
  ],
  run(invocation) {
    const format = choiceFlag(invocation, 'format', FORMATS) ?? FORMATS.jsonl!;
    withRecording(invocation, format.passes, (recording) => {
      writeTo(invocation.text('out') ?? '-', (write) => format.write(recording, write));
    });
  },
};
