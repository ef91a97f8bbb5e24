import type { Advice } from 'heddle';

interface Options {
  /** What each method returns, by its class and name: `UserRepository.findById`. */
  answers: Record<string, unknown>;
}

/** Gives canned answers. It never proceeds, so the real methods do not run. */
export default function mock({ answers }: Options): Advice {
  return {
    around({ signature }) {
      const name = signature.fullName.split('.').slice(-2).join('.');
      if (!Object.hasOwn(answers, name)) throw new Error(`there is no canned answer for ${name}`);
      return structuredClone(answers[name]);
    },
  };
}
