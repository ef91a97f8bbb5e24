import type { Bound } from './advisor.js';
import type { JoinPoint, Signature } from './aspect.js';

/** Spring's getters are on the prototype, so they cost a call nothing, and a spread or `JSON.stringify` omits them. */
export class CallJoinPoint implements JoinPoint {
  declare readonly kind: JoinPoint['kind'];
  declare readonly signature: Signature;
  declare target: unknown;
  declare readonly args: unknown[];
  declare readonly bound: Bound;

  constructor(kind: JoinPoint['kind'], signature: Signature, target: unknown, args: unknown[], bound: Bound) {
    this.kind = kind;
    this.signature = signature;
    this.target = target;
    this.args = args;
    this.bound = bound;
  }

  getKind(): JoinPoint['kind'] {
    return this.kind;
  }

  getSignature(): Signature {
    return this.signature;
  }

  getTarget(): unknown {
    return this.target;
  }

  getThis(): unknown {
    return this.target;
  }

  getArgs(): unknown[] {
    return this.args;
  }

  toString(): string {
    return `execution(${this.signature.toString()})`;
  }
}
