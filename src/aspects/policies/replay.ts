// `record` and `replay` of `mock`.
import { Fault } from '../../config/fault.js';
import { causeOf, sayOnce } from '../../system/messages.js';
import { shortPath } from '../../system/short-path.js';
import { type Answer, createRecorder, type Ending, keyOf, type Question, readAnswers } from './answers.js';
import type { Call } from './call.js';
import { decode } from './encoding/decode.js';
import { encode, Unencodable } from './encoding/encode.js';
import { policyError } from './errors.js';
import { keyReader } from './key.js';
import { calledBack, failure, type Outcome } from './outcome.js';
import type { Policy } from './policy.js';

export interface Options {
  readonly record?: string;
  readonly replay?: string;
  readonly key?: string;
}

const MAX_ANSWER_SIZE = 64 * 2 ** 20;

export function replaying({ record, replay, key }: Options): () => Policy {
  const argsOf = keyReader(key, (call) => call.args);
  const answers = replay === undefined ? undefined : readAnswers(replay);
  if (!answers && record === undefined)
    throw new Fault(`there is no file ${shortPath(replay!)} to replay`, 'run with "record" first');
  const add = record === undefined ? undefined : createRecorder(record);

  /** The last answer to a question stays, for all further calls. */
  function take(question: Question): Answer | undefined {
    const list = answers?.get(keyOf(question));
    return list && (list.length > 1 ? list.shift() : list[0]);
  }

  function save(call: Call, question: Question, outcome: Outcome): void {
    const lose = (what: string): void =>
      sayOnce(`an answer of ${call.name} holds ${what}, which cannot be recorded`, 'its replay will lack that');
    try {
      const value = encode(outcome.callback?.args ?? outcome.value, { maxSize: MAX_ANSWER_SIZE, lose });
      add!(question, { ending: endingOf(outcome), value });
    } catch (error) {
      if (error instanceof Unencodable) call.refuse(`an answer holds ${error.message}`, 'select a method with less');
      else call.refuse(`${shortPath(record!)} cannot be written`, causeOf(error));
    }
  }

  function missing(call: Call, cause: string): Outcome {
    return failure(
      policyError('MissingAnswerError', `${call.name} cannot be replayed: ${shortPath(replay!)} ${cause}`),
    );
  }

  function give(call: Call, answer: Answer): Outcome {
    try {
      return outcomeOf(answer.ending, decode(answer.value));
    } catch (error) {
      return missing(call, `has a damaged answer (${causeOf(error)}); record it again`);
    }
  }

  const policy: Policy = (call) => {
    const read = argsOf(call);
    const question = read && { method: call.name, args: read.encoded };
    const answer = question && take(question);
    if (answer) return call.answer(give(call, answer));
    if (!add) return call.answer(missing(call, 'has no answer for these arguments; add it with "record"'));
    if (!question) return call.pass();
    call.attempt((outcome) => {
      save(call, question, outcome);
      call.answer(outcome);
    });
  };
  return () => policy;
}

function endingOf({ via, hasFailed }: Outcome): Ending {
  if (via === 'callback') return 'callsBack';
  if (via === 'promise') return hasFailed ? 'rejects' : 'resolves';
  return hasFailed ? 'throws' : 'returns';
}

function outcomeOf(ending: Ending, value: unknown): Outcome {
  if (ending === 'callsBack') return calledBack(undefined, value as unknown[]);
  const via = ending === 'resolves' || ending === 'rejects' ? 'promise' : 'return';
  return { hasFailed: ending === 'throws' || ending === 'rejects', value, via };
}
