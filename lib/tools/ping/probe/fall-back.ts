interface FallBackOptions<Result> {
  /** Whether a result makes the other attempts needless. */
  isFinal: (result: Result) => boolean;
  /** How long an attempt has to itself before the next is started beside it. May be Infinity. */
  headStartMs: number;
}

/**
 * Tries one choice after another, as curl does with a name's addresses: the next starts when the last has failed or
 * is slow, and a slow one goes on. Resolves to the first final result alone, or else to all of them, in order.
 */
export async function fallBack<Choice, Result>(
  choices: Iterable<Choice> | AsyncIterable<Choice>,
  attempt: (choice: Choice, index: number) => Promise<Result>,
  { isFinal, headStartMs }: FallBackOptions<Result>,
): Promise<Result[]> {
  const attempts: Promise<Result>[] = [];
  let isSettled = false;
  let timer: NodeJS.Timeout | undefined;

  function headStart(): Promise<void> {
    clearTimeout(timer);
    return new Promise((resolve) => {
      if (headStartMs !== Infinity) timer = setTimeout(resolve, headStartMs);
    });
  }

  async function startEach(onFinal: (results: Result[]) => void): Promise<Result[]> {
    for await (const choice of choices) {
      if (isSettled) break;
      const started = attempt(choice, attempts.length).then((result) => {
        if (isFinal(result)) {
          isSettled = true;
          onFinal([result]);
        }
        return result;
      });
      attempts.push(started);
      await Promise.race([started, headStart()]);
      if (isSettled) break;
    }
    return Promise.all(attempts);
  }

  try {
    return await new Promise((resolve, reject) => {
      startEach(resolve).then(resolve, reject);
    });
  } finally {
    isSettled = true;
    clearTimeout(timer);
  }
}
