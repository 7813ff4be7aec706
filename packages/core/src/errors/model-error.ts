/** Mistakes in the application's own models or settings, each with its place and its fix. */
export class ModelError extends Error {
  override readonly name = 'ModelError';

  constructor(readonly problems: readonly string[]) {
    super(
      problems.length === 1
        ? problems[0]
        : `${problems.length} problems in the models:\n- ${problems.join('\n- ')}`,
    );
  }
}

/** Throws one `ModelError` for all the problems, if there are any. */
export function refuseModelProblems(problems: readonly string[]): void {
  if (problems.length > 0) throw new ModelError([...new Set(problems)]);
}
