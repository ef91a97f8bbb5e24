import type { User } from './User.js';

export type Zone = 'domestic' | 'europe' | 'world';

export interface Shipment {
  id: number;
  userId: number;
  zone: Zone;
  grams: number;
  express: boolean;
}

export interface AddressedShipment extends Shipment {
  recipient: User | undefined;
}
