import { Component, Scope } from 'beanbatis';
import { NotSignedInError } from './errors';

/** Each request has its own. A singleton that injects it reaches the one of the request that it is serving. */
@Component()
@Scope('request')
export class CurrentUser {
  #name: string | undefined;

  signIn(name: string): void {
    this.#name = name;
  }

  get name(): string {
    if (this.#name === undefined) throw new NotSignedInError('Name the user in the x-user header.');
    return this.#name;
  }
}
