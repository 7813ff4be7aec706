import { Album } from './models/album';
import { Artist } from './models/artist';
import { Customer } from './models/customer';
import { Employee } from './models/employee';
import { Genre } from './models/genre';
import { Invoice } from './models/invoice';
import { InvoiceLine } from './models/invoice-line';
import { MediaType } from './models/media-type';
import { Playlist } from './models/playlist';
import { Track } from './models/track';

/** Every class of the store, each after those that it requires. */
export const resources = [
  Artist,
  Album,
  Genre,
  MediaType,
  Track,
  Playlist,
  Employee,
  Customer,
  Invoice,
  InvoiceLine,
];
