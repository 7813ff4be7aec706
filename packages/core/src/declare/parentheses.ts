import { ModelError } from '../errors/model-error';

/** The name of what is being decorated, if these are the arguments that a decorator gets. */
function decoratedName(decorator: string, [first, second]: readonly unknown[]): string | undefined {
  if (typeof second === 'string' || typeof second === 'symbol') {
    const owner = typeof first === 'function' ? first : first?.constructor;

    return `${owner?.name}.${String(second)}`;
  }

  const context = second as Partial<DecoratorContext> | null | undefined;
  if (typeof context?.addInitializer === 'function') return String(context.name);

  return decorator === 'Resource' && typeof first === 'function' ? first.name : undefined;
}

/** Refuses `@Attribute` for `@Attribute()`, which would record nothing where types are not checked. */
export function requireParentheses(decorator: string, given: ArrayLike<unknown>): void {
  const place = decoratedName(decorator, Array.from(given));

  if (place !== undefined) {
    throw new ModelError([
      `${place} has @${decorator} with no parentheses. Write @${decorator}().`,
    ]);
  }
}
