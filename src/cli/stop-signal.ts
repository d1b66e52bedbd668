/** Resolves on SIGTERM or Ctrl-C. It keeps listening, since npm passes on a Ctrl-C that we have already had. */
export const stopSignal = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
  });
