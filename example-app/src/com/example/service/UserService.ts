import { Cacheable, Transactional } from '../annotation/markers.js';
import { ConflictError, NotFoundError } from '../model/errors.js';
import type { NewUser, User } from '../model/User.js';
import type { UserRepository } from '../repository/UserRepository.js';

export class UserService {
  constructor(private readonly users: UserRepository) {}

  @Cacheable
  async findById(id: number): Promise<User> {
    const user = await this.users.findById(id);
    if (!user) throw new NotFoundError(`there is no user ${id}`);
    return user;
  }

  @Transactional
  async register(user: NewUser): Promise<User> {
    const saved = await this.users.insert(user);
    if (!saved) throw new ConflictError(`${user.email} already has an account`);
    return saved;
  }
}
