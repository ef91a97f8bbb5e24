// In `calls`, `self` is what importing the file gives.
module.exports = [
  [
    'exported declarations',
    `export function add() { here() }
     export async function load() { await 0; add() }
     export const arrow = () => here(), other = function () { arrow() };
     export let changing = () => here();`,
    { 'self.load': '.load .add', 'self.other': '.other .arrow', 'self.changing': '.changing' },
  ],
  [
    'a list of exports',
    `function inner() { here() }
     const arrow = () => here();
     export { inner as outer, inner as default, arrow };`,
    { 'self.outer': '.inner', 'self.default': '.inner', 'self.arrow': '.arrow' },
  ],
  [
    'exported classes, objects and handlers',
    `export class UserService { find() { here() } }
     export const orders = { list() { here() } };
     export const list = asyncHandler(async () => here());
     export const service = new UserService();`,
    { 'self.service.find': 'UserService.find', 'self.orders.list': 'orders.list', 'self.list': '.list' },
  ],
  ['a default function with a name', `export default function main() { here() }`, { 'self.default': '.main' }],
  ['a default function', `export default function () { here() }`, { 'self.default': '.default' }],
  ['a default async function', `export default async function(a) { await a; here() }`, { 'self.default': '.default' }],
  ['a default generator', `export default function*() { yield here() }`, { 'self.default': '.default' }],
  ['a default arrow', `export default () => here()`, { 'self.default': '.default' }],
  ['a default arrow without spaces', `export default()=>here()`, { 'self.default': '.default' }],
  ['a default handler', `export default asyncHandler(async () => here());`, { 'self.default': '.default' }],
  ['a default variable', `const run = () => here();\nexport default run;`, { 'self.default': '.run' }],
  ['a default object', `export default{ list() { here() } };`, { 'self.default.list': '.list' }],
  ['a default class', `export default class { find() { here() } }`, { 'new self.default().find': '.find' }],
  [
    'a default instance',
    `class Repository { find() { here() } }\nexport default new Repository();`,
    { 'self.default.find': 'Repository.find' },
  ],
  [
    'an exported variable that is assigned again',
    `export let current = () => 'first';
     current = () => here();`,
    { 'self.current': '.current' },
  ],
];
