import type { Annotation, Modifier, Signature } from '../advice/aspect.js';
import { simpleNameOf } from '../pointcut/model.js';
import { withoutAdvice } from '../system/guard.js';
import type * as AnnotationValues from './annotation-values.js';
import { noteAsked } from './asked-annotations.js';
import type { SourceMethod } from './program.js';

const UNDECLARED = 'any';

/** The brackets of a type, and what may hide one: a string and an arrow. */
const BRACKET = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|=>|[<>]/g;

let nextId = 0;

/** `A | B` for `Promise<A> | Promise<B>`. A type that is anything but promises stays as it is written. */
function awaitedType(text: string): string {
  const members = new Set<string>();
  let outline = '';
  let depth = 0;
  let start = 0;
  for (const { 0: bracket, index } of text.matchAll(BRACKET)) {
    if (bracket === '<' && depth++ === 0) outline += text.slice(start, (start = index + 1));
    else if (bracket === '>' && --depth === 0)
      members.add(
        text
          .slice(start, (start = index))
          .replace(/^ ?\|/, '')
          .trim(),
      );
  }
  outline += text.slice(start);
  if (!/^Promise<>(?:\|Promise<>)*$/.test(outline.replaceAll(' ', ''))) return text;
  // A function type or a conditional type would take in the members after it.
  const needsParentheses = (member: string): boolean => members.size > 1 && /^(?:new )?[(<].*=>| extends /.test(member);
  return Array.from(members, (member) => (needsParentheses(member) ? `(${member})` : member)).join(' | ');
}

/** What needs declarations is read only when an advice asks for it. */
export class MethodSignature implements Signature {
  readonly name: string;
  readonly declaringTypeName: string;
  readonly fullName: string;
  readonly id: number = nextId++;
  readonly isAsync: boolean;
  readonly #method: SourceMethod;
  #parameterNames: readonly string[] | undefined;
  #line: number | undefined;
  #text: string | undefined;
  #readers: Map<string, AnnotationValues.AnnotationReader> | undefined;

  constructor(method: SourceMethod) {
    this.name = method.name;
    this.declaringTypeName = method.declaringType.name;
    this.fullName = `${this.declaringTypeName}.${this.name}`;
    this.isAsync = method.async;
    this.#method = method;
  }

  get modifiers(): readonly Modifier[] {
    const { visibility, async } = this.#method.declaration();
    const modifiers: Modifier[] = [this.name.startsWith('#') ? 'private' : visibility];
    if (this.#method.kind === 'static') modifiers.push('static');
    if (async || this.#method.async) modifiers.push('async');
    return modifiers;
  }

  get returnType(): string {
    const text = this.#method.declaration().returnType?.text ?? UNDECLARED;
    return this.modifiers.includes('async') ? awaitedType(text) : text;
  }

  get parameterTypes(): readonly string[] {
    return this.#method.declaration().parameters.map(({ type }) => type?.text ?? UNDECLARED);
  }

  get parameterNames(): readonly string[] {
    return (this.#parameterNames ??= Object.freeze([...this.#method.parameterNames()]));
  }

  get annotations(): readonly string[] {
    return this.#method
      .declaration()
      .annotations()
      .map(({ name }) => simpleNameOf(name));
  }

  annotation(name: string): Annotation | undefined {
    return this.#read(name, name);
  }

  parameterAnnotation(index: number, name: string): Annotation | undefined {
    if (!Number.isInteger(index))
      throw new TypeError("parameterAnnotation() takes the parameter's index, and then a name");
    return this.#read(`${index} ${name}`, name, index);
  }

  #read(key: string, name: string, parameter?: number): Annotation | undefined {
    let reader = this.#readers?.get(key);
    if (reader) return reader();
    if (typeof name !== 'string')
      throw new TypeError("an annotation is asked for by its name, as in annotation('Roles')");
    const { annotationReader } = require('./annotation-values.js') as typeof AnnotationValues;
    reader = withoutAdvice(() => annotationReader(this.#method, name, parameter));
    (this.#readers ??= new Map()).set(key, reader);
    noteAsked(name);
    return reader();
  }

  get file(): string {
    return this.#method.file();
  }

  get line(): number {
    return (this.#line ??= this.#method.line());
  }

  getName(): string {
    return this.name;
  }

  getDeclaringTypeName(): string {
    return this.declaringTypeName;
  }

  getParameterNames(): readonly string[] {
    return this.parameterNames;
  }

  toShortString(): string {
    return `${simpleNameOf(this.declaringTypeName)}.${this.name}(${this.parameterNames.length > 0 ? '..' : ''})`;
  }

  toString(): string {
    return (this.#text ??= `${this.returnType} ${this.fullName}(${this.parameterTypes.join(', ')})`);
  }

  /** Getters on a prototype would be left out. */
  toJSON(): Omit<
    Signature,
    `get${string}` | `to${string}` | 'annotation' | 'parameterAnnotation' | 'id' | 'fullName' | 'isAsync'
  > {
    const { name, declaringTypeName, modifiers, returnType, parameterTypes, parameterNames, annotations, file, line } =
      this;
    return { name, declaringTypeName, modifiers, returnType, parameterTypes, parameterNames, annotations, file, line };
  }
}
