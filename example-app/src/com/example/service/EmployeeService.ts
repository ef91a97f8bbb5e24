import { Transactional } from '../annotation/markers.js';
import type { Employee } from '../model/Employee.js';
import { ConflictError, NotFoundError } from '../model/errors.js';
import type { EmployeeRepository } from '../repository/EmployeeRepository.js';
import type { UserService } from './UserService.js';

export class EmployeeService {
  constructor(
    private readonly employees: EmployeeRepository,
    private readonly userService: UserService,
  ) {}

  async findAll(): Promise<Employee[]> {
    return this.employees.findAll();
  }

  /** Every employee also gets an account. Without a transaction, a refused account leaves the employee behind. */
  @Transactional
  async saveEmployee(employee: Employee): Promise<void> {
    if (!(await this.employees.insert(employee))) throw new ConflictError(`${employee.email} already works here`);
    await this.userService.register({ name: employee.name, email: employee.email });
  }

  @Transactional
  async saveTeam(team: Employee[]): Promise<void> {
    for (const employee of team) await this.saveEmployee(employee);
  }

  async removeEmployee(email: string): Promise<void> {
    if (!(await this.employees.delete(email))) throw new NotFoundError(`${email} does not work here`);
  }
}
