import type { Request } from 'express';
import type { Invoice } from '../../model/Invoice.js';
import type { User } from '../../model/User.js';
import type { InvoiceService } from '../../service/InvoiceService.js';
import type { UserService } from '../../service/UserService.js';
import { parseNumber, parseUser } from '../input.js';

export class UserController {
  constructor(
    private readonly userService: UserService,
    private readonly invoiceService: InvoiceService,
  ) {}

  async show(request: Request): Promise<User> {
    return this.userService.findById(this.idOf(request));
  }

  async create(request: Request): Promise<User> {
    return this.userService.register(parseUser(request.body));
  }

  async invoice(request: Request): Promise<Invoice> {
    return this.invoiceService.createFor(this.idOf(request));
  }

  private idOf(request: Request): number {
    return parseNumber(request.params.id, 'id');
  }
}
