/** Resolves on SIGTERM or Ctrl-C. The listeners stay, because under npm one Ctrl-C arrives twice. */
export const stopSignal = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
  });
