import {
  ELLIPSIS,
  type Ellipsis,
  type MethodPattern,
  type ParameterPattern,
  type Pointcut,
  type Requirement,
  type TypePattern,
  type ValuePattern,
} from './syntax.js';

const OPERATORS = { and: ' && ', or: ' || ' };

/** Text that parses to the same tree. */
export function printPointcut(pointcut: Pointcut): string {
  const grouped = (inner: Pointcut): string =>
    'operands' in inner ? `(${printPointcut(inner)})` : printPointcut(inner);
  switch (pointcut.kind) {
    case 'and':
    case 'or':
      return pointcut.operands.map(grouped).join(OPERATORS[pointcut.kind]);
    case 'not':
      return `!${grouped(pointcut.operand)}`;
    case 'execution':
      return `execution(${printMethod(pointcut.method)})`;
    case 'within':
      return `within(${printType(pointcut.type)})`;
    case 'this':
    case 'target':
      return `${pointcut.kind}(${printValue(pointcut.value)})`;
    case 'args':
    case '@args':
      return `${pointcut.kind}(${pointcut.values.map(printValue).join(', ')})`;
    case '@annotation':
    case '@within':
    case '@this':
    case '@target':
      return `${pointcut.kind}(${pointcut.annotation.name})`;
    case 'cflow':
    case 'cflowbelow':
      return `${pointcut.kind}(${printPointcut(pointcut.inner)})`;
    case 'bean':
      return `bean(${pointcut.name})`;
    case 'file':
    case 'regex':
      return `${pointcut.kind}(${quote(pointcut.pattern)})`;
    case 'if':
      return `if(${quote(pointcut.expression)})`;
    case 'reference':
      return `${pointcut.name}(${pointcut.arguments.map(printValue).join(', ')})`;
  }
}

function printType(pattern: TypePattern): string {
  switch (pattern.kind) {
    case 'name':
      return pattern.name + (pattern.subtypes ? '+' : '') + '[]'.repeat(pattern.dimensions);
    case 'and':
    case 'or':
      return pattern.operands.map(printSingleType).join(OPERATORS[pattern.kind]);
    case 'not':
      return `!${printSingleType(pattern.operand)}`;
    case 'annotated':
      return [...pattern.annotations.map(printAnnotation), printSingleType(pattern.type)].join(' ');
  }
}

function printSingleType(pattern: TypePattern): string {
  return pattern.kind === 'name' || pattern.kind === 'not' ? printType(pattern) : `(${printType(pattern)})`;
}

function printClosedType(pattern: TypePattern): string {
  return pattern.kind === 'name' && pattern.dimensions === 0 ? printType(pattern) : `(${printType(pattern)})`;
}

function printAnnotation({ negated, type }: Requirement): string {
  const text = printType(type);
  return `${negated ? '!' : ''}@${type.kind === 'name' && !/[*+[]|\.\./.test(text) ? text : `(${text})`}`;
}

function printMethod(method: MethodPattern): string {
  const declaring = method.declaringType ? printClosedType(method.declaringType) : '';
  const dot = declaring === '' || declaring.endsWith('..') ? '' : '.';
  const throws = method.throws.map(({ negated, type }) => (negated ? '!' : '') + printClosedType(type));
  return [
    ...method.annotations.map(printAnnotation),
    ...method.modifiers.map(({ negated, name }) => (negated ? '!' : '') + name),
    ...(method.isConstructor ? [] : [printSingleType(method.returnType)]),
    `${declaring}${dot}${method.name}(${method.parameters.map(printParameter).join(', ')})`,
    ...(throws.length > 0 ? ['throws', throws.join(', ')] : []),
  ].join(' ');
}

function printParameter(parameter: ParameterPattern | Ellipsis): string {
  if (parameter === ELLIPSIS) return parameter;
  const { annotations, type, rest } = parameter;
  const text = annotations.length > 0 ? `(${printType(type)})` : printSingleType(type);
  return [...annotations.map(printAnnotation), text].join(' ') + (rest ? '...' : '');
}

function printValue(value: ValuePattern | Ellipsis): string {
  if (value === ELLIPSIS) return value;
  return value.kind === 'binding' ? value.name : printType(value);
}

function quote(text: string): string {
  // A backslash before a quote survives scanning only inside the other kind of quote.
  const mark = text.match(/\\[^]/g)?.includes('\\"') ? "'" : '"';
  return mark + text.replace(/\\[^]|["']/g, (piece) => (piece === mark ? `\\${mark}` : piece)) + mark;
}
