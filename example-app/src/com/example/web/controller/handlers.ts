// Plain Express handlers, in contrast to the controller classes beside them.
import type { Request, Response } from 'express';
import { shipmentService } from '../../service/index.js';
import { parseNumber } from '../input.js';

const MAX_PAGE_SIZE = 500;

export async function listShipments(request: Request, response: Response): Promise<void> {
  const limit = parseNumber(request.query.limit ?? '100', 'limit', MAX_PAGE_SIZE);
  response.json(await shipmentService.findLatest(limit));
}

export const health = (_request: Request, response: Response): void => {
  response.json({ status: 'up' });
};
