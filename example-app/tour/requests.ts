export interface Step {
  readonly title: string;
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly route: string;
  readonly body?: unknown;
  readonly asAdministrator?: boolean;
  /** How often to send it, if more than once. */
  readonly times?: number;
  /** The answer that the advice should bring about. */
  readonly status: number;
}

const ADA = { name: 'Ada', email: 'ada@example.com', department: 'Sales' };
const CUSTOMER = { name: 'Bo', email: 'customer1@example.com', department: 'Sales' };
const REMOVAL = { method: 'DELETE', route: `/employees/${ADA.email}` } as const;

export const STEPS: readonly Step[] = [
  { title: 'Every public controller method is logged', method: 'GET', route: '/users/1', status: 200 },
  {
    title: 'The second time, the cache answers in place of UserService',
    method: 'GET',
    route: '/users/1',
    status: 200,
  },
  { title: 'A transaction commits', method: 'POST', route: '/employees', body: ADA, status: 201 },
  {
    title: "Bo's row is written, but the account is refused",
    method: 'POST',
    route: '/employees',
    body: CUSTOMER,
    status: 409,
  },
  { title: 'The rollback has left only Ada', method: 'GET', route: '/employees', status: 200 },
  { title: 'A removal without the token is denied', ...REMOVAL, status: 403 },
  { title: 'With the token it goes through', ...REMOVAL, asAdministrator: true, status: 204 },
  // A route's first call may be slow only because it is the first, so it makes no finding.
  { title: 'This request is slow', method: 'GET', route: '/shipments', times: 5, status: 200 },
];
