export class NotSignedInError extends Error {}

export class NoSuchTicketError extends Error {}

export class AlreadyClosedError extends Error {}
