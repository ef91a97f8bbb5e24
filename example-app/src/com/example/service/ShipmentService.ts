import type { AddressedShipment } from '../model/Shipment.js';
import type { ShipmentRepository } from '../repository/ShipmentRepository.js';
import type { UserRepository } from '../repository/UserRepository.js';

export class ShipmentService {
  constructor(
    private readonly shipments: ShipmentRepository,
    private readonly users: UserRepository,
  ) {}

  async findLatest(limit: number): Promise<AddressedShipment[]> {
    const addressed: AddressedShipment[] = [];
    // Slow on purpose: a query per shipment, where one join would do.
    for (const shipment of await this.shipments.findLatest(limit)) {
      addressed.push({ ...shipment, recipient: await this.users.findById(shipment.userId) });
    }
    return addressed;
  }
}
