import express from 'express';
import type { Express, NextFunction, Request, RequestHandler, Response } from 'express';
import { employeeService, invoiceService, userService } from '../service/index.js';
import { EmployeeController } from './controller/EmployeeController.js';
import { health, listShipments } from './controller/handlers.js';
import { UserController } from './controller/UserController.js';

function answer(status: number, action: (request: Request) => Promise<unknown>): RequestHandler {
  return async (request, response) => {
    const body = await action(request);
    response.status(status).json(body);
  };
}

function answerError(
  error: Error & { status?: number },
  _request: Request,
  response: Response,
  _next: NextFunction,
): void {
  const { status = 500 } = error;
  if (status >= 500) console.error(error);
  response.status(status).json({ error: status >= 500 ? 'internal error' : error.message });
}

export function createApp(): Express {
  const users = new UserController(userService, invoiceService);
  const employees = new EmployeeController(employeeService);
  return express()
    .use(express.json())
    .get('/health', health)
    .get('/shipments', listShipments)
    .get('/users/:id', answer(200, users.show.bind(users)))
    .get('/users/:id/invoice', answer(200, users.invoice.bind(users)))
    .post('/users', answer(201, users.create.bind(users)))
    .get(
      '/employees',
      answer(200, () => employees.list()),
    )
    .post('/employees', answer(201, employees.create.bind(employees)))
    .post('/teams', answer(201, employees.createTeam.bind(employees)))
    .delete('/employees/:email', answer(204, employees.remove.bind(employees)))
    .use(answerError);
}
