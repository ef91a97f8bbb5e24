// What an aspect may import from `heddle`. Importing it does not start the agent.
export type {
  Advice,
  AdviceFactory,
  Annotation,
  JoinPoint,
  Modifier,
  ProceedingJoinPoint,
  Signature,
} from './advice/aspect.js';
export { type Unweave, weave, type WeaveEntry } from './agent/bridge.js';
export type { AdviceOptions } from './aspects/decorators.js';
export { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Order, Pointcut } from './aspects/decorators.js';
export { describe } from './values/describe.js';
export type { Json } from './values/json.js';
