export class InvalidInputError extends Error {
  override readonly name = 'InvalidInputError';
  readonly status = 400;
}

export class NotFoundError extends Error {
  override readonly name = 'NotFoundError';
  readonly status = 404;
}

export class ConflictError extends Error {
  override readonly name = 'ConflictError';
  readonly status = 409;
}
