import type { Request } from 'express';
import type { Employee } from '../../model/Employee.js';
import type { EmployeeService } from '../../service/EmployeeService.js';
import { parseEmployee, parseTeam, parseText } from '../input.js';

export class EmployeeController {
  constructor(private readonly employeeService: EmployeeService) {}

  async list(): Promise<Employee[]> {
    return this.employeeService.findAll();
  }

  async create(request: Request): Promise<Employee> {
    const employee = parseEmployee(request.body);
    await this.employeeService.saveEmployee(employee);
    return employee;
  }

  async createTeam(request: Request): Promise<Employee[]> {
    const team = parseTeam(request.body);
    await this.employeeService.saveTeam(team);
    return team;
  }

  async remove(request: Request): Promise<void> {
    await this.employeeService.removeEmployee(parseText(request.params, 'email'));
  }
}
