import DataLoader from 'dataloader';

/**
 * Joins the calls that arrive in one turn of the event loop into one call of `run`, which returns a result or an error
 * for each. Nothing is cached, and `run` starts after all of them have arrived, so none is given a stale answer.
 */
export function batched<Input, Result>(
  maxBatchSize: number,
  run: (inputs: readonly Input[]) => Promise<(Result | Error)[]>,
): (input: Input) => Promise<Result> {
  const loader = new DataLoader(run, { cache: false, maxBatchSize, batchScheduleFn: setImmediate });
  return (input) => loader.load(input);
}
