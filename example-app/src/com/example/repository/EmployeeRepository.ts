import type { Database } from '../database/Database.js';
import type { Employee } from '../model/Employee.js';

export class EmployeeRepository {
  constructor(private readonly database: Database) {}

  async findAll(): Promise<Employee[]> {
    return this.database.query<Employee>('select name, email, department from employees order by email');
  }

  /** Tells whether the employee was new. */
  async insert(employee: Employee): Promise<boolean> {
    const rows = await this.database.query(
      'insert into employees (name, email, department) values ($1, $2, $3) on conflict do nothing returning email',
      [employee.name, employee.email, employee.department],
    );
    return rows.length > 0;
  }

  /** Tells whether there was such an employee. */
  async delete(email: string): Promise<boolean> {
    const rows = await this.database.query('delete from employees where email = $1 returning email', [email]);
    return rows.length > 0;
  }
}
