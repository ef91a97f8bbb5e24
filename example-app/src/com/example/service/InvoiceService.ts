import type { Invoice, InvoiceLine } from '../model/Invoice.js';
import type { Shipment } from '../model/Shipment.js';
import type { ShipmentRepository } from '../repository/ShipmentRepository.js';
import { postage, tax } from './pricing.js';
import type { UserService } from './UserService.js';

export class InvoiceService {
  constructor(
    private readonly shipments: ShipmentRepository,
    private readonly userService: UserService,
  ) {}

  async createFor(userId: number): Promise<Invoice> {
    const [customer, shipments] = await Promise.all([
      this.userService.findById(userId),
      this.shipments.findByUser(userId),
    ]);
    const lines = shipments.map((shipment) => this.lineFor(shipment));
    return { customer, lines, total: lines.reduce((sum, line) => sum + line.net + line.tax, 0) };
  }

  private lineFor(shipment: Shipment): InvoiceLine {
    const net = postage(shipment);
    return { shipmentId: shipment.id, net, tax: tax(net, shipment.zone) };
  }
}
