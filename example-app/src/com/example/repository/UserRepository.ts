import type { Database } from '../database/Database.js';
import type { NewUser, User } from '../model/User.js';

export class UserRepository {
  constructor(private readonly database: Database) {}

  async findById(id: number): Promise<User | undefined> {
    const [user] = await this.database.query<User>('select id, name, email from users where id = $1', [id]);
    return user;
  }

  /** Gives nothing if the address is taken. */
  async insert(user: NewUser): Promise<User | undefined> {
    const [saved] = await this.database.query<User>(
      'insert into users (name, email) values ($1, $2) on conflict do nothing returning id, name, email',
      [user.name, user.email],
    );
    return saved;
  }
}
