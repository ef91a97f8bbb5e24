import type { User } from './User.js';

/** Amounts are in cents. */
export interface InvoiceLine {
  shipmentId: number;
  net: number;
  tax: number;
}

export interface Invoice {
  customer: User;
  lines: InvoiceLine[];
  total: number;
}
