import { Service } from 'typedi';

/** Prints each message. A real blog would hand it to a mail server. */
@Service()
export class Mailer {
  send(to: string, subject: string): void {
    console.log('Mail to %j: %j', to, subject);
  }
}
