// Amounts are in cents.
import type { Shipment, Zone } from '../model/Shipment.js';

const RATES: Record<Zone, { base: number; perKilogram: number; taxShare: number }> = {
  domestic: { base: 390, perKilogram: 60, taxShare: 0.2 },
  europe: { base: 890, perKilogram: 150, taxShare: 0.2 },
  world: { base: 1590, perKilogram: 420, taxShare: 0 },
};
const EXPRESS_FACTOR = 1.5;

export function postage({ zone, grams, express }: Shipment): number {
  const standard = RATES[zone].base + RATES[zone].perKilogram * Math.ceil(grams / 1000);
  return express ? Math.round(standard * EXPRESS_FACTOR) : standard;
}

export function tax(net: number, zone: Zone): number {
  return Math.round(net * RATES[zone].taxShare);
}
