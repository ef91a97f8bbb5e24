import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request } from 'express';
import type { Advice } from 'heddle';

interface Options {
  /** The environment variable that holds the token. While it is unset, every call is denied. */
  variable: string;
}

class ForbiddenError extends Error {
  override readonly name = 'ForbiddenError';
  readonly status = 403;
}

/** Digests have one length, so comparing them takes the same time whatever was sent. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Denies a call unless the request that the pointcut binds as `request` carries the bearer token. */
export default function authorisation({ variable }: Options): Advice {
  const token = process.env[variable];
  return {
    before({ bound, signature }) {
      const { authorization = '' } = (bound.request as Request).headers;
      if (token && timingSafeEqual(digest(authorization), digest(`Bearer ${token}`))) return;
      console.error(`authorisation: denied ${signature.fullName}`);
      throw new ForbiddenError('only an administrator may do this');
    },
  };
}
