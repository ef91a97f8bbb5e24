import { types } from 'node:util';
import { Fault } from '../../config/fault.js';
import { isObject } from '../../system/intrinsics.js';
import { appRealm } from '../../system/realms.js';
import { warnOfMissingCompletion } from './completion-warning.js';
import { findPrototype } from './encoding/classes.js';
import { decode } from './encoding/decode.js';
import { encode, refuseLoss } from './encoding/encode.js';
import { isBuiltInError } from './encoding/kinds.js';
import { errorClass } from './errors.js';
import { failure } from './outcome.js';
import type { PolicyFactory, Policy } from './policy.js';
import type * as Replay from './replay.js';

interface Options extends Replay.Options {
  readonly returns?: unknown;
  readonly throws?: unknown;
}

export const mock: PolicyFactory<Options> = (options) => {
  const { returns, throws, record, replay } = options;
  const given = (['returns', 'throws', 'record', 'replay'] as const).filter((key) => options[key] !== undefined);
  // Only `record` and `replay` go together.
  if (given.length > 1 && given[0] !== 'record')
    throw new Fault(`"${given[0]}" and "${given[1]}" cannot be used together`, 'keep one of them');
  if (record !== undefined || replay !== undefined) return (require('./replay.js') as typeof Replay).replaying(options);
  if (options.key !== undefined) throw new Fault('"key" has no effect here', 'it is for "record" and "replay"');

  const errorOf = throws === undefined ? undefined : errorMaker(throws);
  const resultOf = copier(returns);
  const policy: Policy = (call) => {
    warnOfMissingCompletion(call, 'mock');
    call.answer(errorOf ? failure(errorOf()) : { hasFailed: false, value: resultOf() });
  };
  return () => policy;
};

/** Each call gets its own copy of plain data, which it may change. Anything else is handed over as it is. */
function copier(value: unknown): () => unknown {
  try {
    const encoded = encode(value, { maxSize: Infinity, idOf: () => refuseLoss('an instance'), lose: refuseLoss });
    return () => decode(encoded);
  } catch {
    return () => value;
  }
}

function errorMaker(throws: unknown): () => unknown {
  if (types.isNativeError(throws)) return () => throws;
  const written = typeof throws === 'string' ? { message: throws } : throws;
  const { name = 'Error', message = '', ...rest } = Object(written) as Record<string, unknown>;
  if (!isObject(written) || Array.isArray(written) || typeof name !== 'string' || typeof message !== 'string') {
    const hint = 'try: "throws": "no such user", or { "name": "NotFound", "message": "no such user", "status": 404 }';
    throw new Fault('"throws" must be a message, or an object whose "name" and "message" are text', hint);
  }
  const propertiesOf = copier(rest);
  return () => {
    const builtIn = isBuiltInError(name) ? appRealm().globals[name] : undefined;
    const error = new (builtIn ?? errorClass(name))(message);
    const own = builtIn ? undefined : findPrototype(name);
    if (own) Object.setPrototypeOf(Object.assign(error, { name }), own);
    return Object.assign(error, propertiesOf());
  };
}
