import { CannotCreateTransactionError, CannotGetConnectionError, DuplicateKeyError } from 'beanbatis';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { AlreadyClosedError, NoSuchTicketError, NotSignedInError } from '../errors';

/** A database error's own message shows SQL, so the client gets another. */
function answerTo(error: Error & { statusCode?: number }): [status: number, message: string] {
  if (error instanceof NotSignedInError) return [401, error.message];
  if (error instanceof NoSuchTicketError) return [404, error.message];
  if (error instanceof AlreadyClosedError) return [409, error.message];
  if (error instanceof DuplicateKeyError) return [409, 'A ticket with this title exists.'];
  if (error instanceof CannotGetConnectionError || error instanceof CannotCreateTransactionError) {
    return [503, 'The database is not available.'];
  }
  if (error.statusCode !== undefined && error.statusCode < 500) return [error.statusCode, error.message];
  return [500, 'Something went wrong.'];
}

export function handleError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const [status, message] = answerTo(error);
  if (status >= 500) request.log.error(error);
  reply.code(status).send({ message });
}
