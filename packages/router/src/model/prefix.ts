import { nameIn, valueIn } from './segments';

/** What a prefix took from a path. */
export interface PrefixMatch {
  readonly params: Readonly<Record<string, string>>;
  /** The segments after the prefix, still percent-encoded. */
  readonly rest: readonly string[];
}

const NO_PARAMS = Object.freeze({});

/** The path under which a router serves, such as `/api` or `/orgs/:org`. */
export class Prefix {
  readonly segments: readonly string[];
  /** The segments before the first parameter. */
  readonly fixedStart: readonly string[];

  constructor(pattern: string) {
    this.segments = pattern.split('/').filter((segment) => segment !== '');

    const parameter = this.segments.findIndex((segment) => segment.startsWith(':'));

    this.fixedStart = parameter === -1 ? this.segments : this.segments.slice(0, parameter);
  }

  /** Whether a mount path agrees with the prefix as far as both go. Express ignores its case. */
  startsLike(mounted: readonly string[]): boolean {
    return (
      this.fixedStart.length > 0 &&
      mounted.every((segment, index) => {
        const expected = this.segments[index];

        return (
          expected === undefined ||
          expected.startsWith(':') ||
          expected.toLowerCase() === valueIn(segment).toLowerCase()
        );
      })
    );
  }

  /** Matches the start of a list of percent-encoded segments. */
  match(segments: readonly string[]): PrefixMatch | undefined {
    if (this.segments.length === 0) return { params: NO_PARAMS, rest: segments };

    const params: Record<string, string> = {};

    for (const [index, expected] of this.segments.entries()) {
      const segment = segments[index];
      if (segment === undefined) return undefined;

      if (expected.startsWith(':')) params[expected.slice(1)] = valueIn(segment);
      else if (nameIn(segment) !== expected) return undefined;
    }

    return { params, rest: segments.slice(this.segments.length) };
  }

  /** The prefix as a path, with its parameters filled in. */
  fill(params: Readonly<Record<string, string>>): string {
    let path = '';

    for (const segment of this.segments) {
      const value = segment.startsWith(':') ? params[segment.slice(1)] : segment;
      if (value === undefined) throw new TypeError(`The prefix needs a value for "${segment}".`);

      path += `/${encodeURIComponent(value)}`;
    }

    return path;
  }
}
