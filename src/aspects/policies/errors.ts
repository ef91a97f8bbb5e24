// The errors that the policies give to the app.
import { POLICY_ERROR_CODES } from '../../config/policy-options.js';
import { appRealm, type Realm } from '../../system/realms.js';

const classes = new WeakMap<Realm, Map<string, ErrorConstructor>>();

/** A subclass of the app's `Error`. It is the name of an error's class that `on` and `throwing` match. */
export function errorClass(name: string): ErrorConstructor {
  const realm = appRealm();
  if (name === 'Error') return realm.Error;
  const known = classes.get(realm) ?? new Map<string, ErrorConstructor>();
  classes.set(realm, known);
  if (!known.has(name)) {
    const made = { [name]: class extends realm.Error {} }[name]!;
    Object.defineProperty(made.prototype, 'name', { value: name, writable: true, configurable: true });
    known.set(name, made as ErrorConstructor);
  }
  return known.get(name)!;
}

export function policyError(name: keyof typeof POLICY_ERROR_CODES, message: string, options?: ErrorOptions): Error {
  return Object.assign(new (errorClass(name))(message, options), { code: POLICY_ERROR_CODES[name] });
}
