import { database } from '../database/Database.js';
import { EmployeeRepository } from '../repository/EmployeeRepository.js';
import { ShipmentRepository } from '../repository/ShipmentRepository.js';
import { UserRepository } from '../repository/UserRepository.js';
import { EmployeeService } from './EmployeeService.js';
import { InvoiceService } from './InvoiceService.js';
import { ShipmentService } from './ShipmentService.js';
import { UserService } from './UserService.js';

const users = new UserRepository(database);
const shipments = new ShipmentRepository(database);

export const userService = new UserService(users);
export const employeeService = new EmployeeService(new EmployeeRepository(database), userService);
export const shipmentService = new ShipmentService(shipments, users);
export const invoiceService = new InvoiceService(shipments, userService);
