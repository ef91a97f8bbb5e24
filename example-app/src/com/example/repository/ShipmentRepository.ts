import type { Database } from '../database/Database.js';
import type { Shipment } from '../model/Shipment.js';

const SELECT = 'select id, user_id as "userId", zone, grams, express from shipments';

export class ShipmentRepository {
  constructor(private readonly database: Database) {}

  async findLatest(limit: number): Promise<Shipment[]> {
    return this.database.query<Shipment>(`${SELECT} order by id desc limit $1`, [limit]);
  }

  async findByUser(userId: number): Promise<Shipment[]> {
    return this.database.query<Shipment>(`${SELECT} where user_id = $1 order by id`, [userId]);
  }
}
