import type { Employee } from '../model/Employee.js';
import { InvalidInputError } from '../model/errors.js';
import type { NewUser } from '../model/User.js';

const MAX_ID = 2 ** 31 - 1;
const MAX_TEXT_LENGTH = 200;
const PLAIN_TEXT = /^\P{Cc}+$/u;

export function parseNumber(value: unknown, name: string, max: number = MAX_ID): number {
  if (typeof value === 'string' && /^[1-9]\d*$/.test(value) && Number(value) <= max) return Number(value);
  throw new InvalidInputError(`${name} must be a whole number from 1 to ${max}`);
}

export function parseText(fields: unknown, name: string): string {
  const value = (fields as Record<string, unknown> | undefined)?.[name];
  if (typeof value === 'string' && value.length <= MAX_TEXT_LENGTH && PLAIN_TEXT.test(value)) return value;
  throw new InvalidInputError(`${name} must be a line of 1 to ${MAX_TEXT_LENGTH} characters`);
}

export function parseUser(body: unknown): NewUser {
  return { name: parseText(body, 'name'), email: parseText(body, 'email') };
}

export function parseEmployee(body: unknown): Employee {
  return { ...parseUser(body), department: parseText(body, 'department') };
}

export function parseTeam(body: unknown): Employee[] {
  if (!Array.isArray(body)) throw new InvalidInputError('the body must be a list of employees');
  return body.map(parseEmployee);
}
