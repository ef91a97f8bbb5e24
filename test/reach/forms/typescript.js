/** What Node's type stripping accepts. */
exports.erasable = [
  [
    'typed functions',
    `type Handler = (id: string) => void;
     export function find(id: string): void;
     export function find(id: number): void;
     export function find(id: unknown): void { here() }
     export const first = <T,>(list?: T[]): T | void => here();
     export const cast = ((id: string) => here()) as Handler;
     const table = { list(this: unknown): void { here() } } satisfies object;
     declare function ambient(): void;`,
    { 'self.find': '.find', 'self.first': '.first', 'self.cast': '.cast', 'table.list': 'table.list' },
  ],
  [
    'a typed class',
    `interface Finder { find(): void }
     abstract class Base<T> { abstract find(): void; protected log(value?: T): void { here() } }
     export class Users extends Base<string> implements Finder {
       declare id: string;
       private readonly check = async (id?: string): Promise<void> => this.#load<string>();
       public override find(): void { this.log(); void this.check() }
       #load<T>(value?: T): void { here() }
     }`,
    { 'new self.Users().find': 'Users.find Base.log Users.check Users.#load' },
  ],
  [
    'typed methods that only the running file shows',
    `const logger: Record<string, unknown> = {};
     for (const level of ['info'] as const) logger[level] = <T,>(line?: T): void => here();`,
    { 'logger.info': 'logger.info' },
  ],
];

exports.compiled = [
  [
    'namespaces and enums',
    `export enum Colour { Red }
     export namespace Maths {
       export function add(): void { here() }
       export const half = (): void => here();
       export class Vector { scale(): void { here() } }
       export namespace Exact { export function add(): void { here() } }
     }`,
    {
      'self.Maths.add': 'Maths.add',
      'self.Maths.half': 'Maths.half',
      'new self.Maths.Vector().scale': 'Vector.scale',
      'self.Maths.Exact.add': 'Maths$Exact.add',
    },
  ],
  [
    'parameter properties',
    `export class Service { list = () => here(this.size); constructor(private readonly size = 1) {} }`,
    { 'new self.Service().list': 'Service.list' },
  ],
  [
    'decorated members',
    `export class Orders {
       @marked list(): void { here() }
       @wrapping pay(): void { here() }
       @marked static make(): void { here() }
       @marked arrow = (): void => here();
     }`,
    {
      'new self.Orders().list': 'Orders.list',
      'new self.Orders().pay': 'Orders.pay',
      'self.Orders.make': 'Orders.make',
      'new self.Orders().arrow': 'Orders.arrow',
    },
  ],
  [
    'a decorated class',
    `@marked
     export class Users {
       static shared = (): void => here();
       @marked find(): void { this.#check(); Users.shared() }
       #check(): void { here() }
       arrow = (): void => here();
     }`,
    { 'new self.Users().find': 'Users.find Users.#check Users.shared', 'new self.Users().arrow': 'Users.arrow' },
  ],
  [
    'a decorated default class',
    `@marked
     export default class { @marked find(): void { here() } }`,
    { 'new self.default().find': '.find' },
  ],
];
