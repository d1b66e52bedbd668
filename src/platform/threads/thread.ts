import { parentPort, Worker, type WorkerOptions } from 'node:worker_threads';

interface RequestMessage<Input> {
  number: number;
  question: Input;
}
type ResponseMessage<Output> = { number: number } & ({ answer: Output } | { error: unknown });

/** Runs a script in a worker thread and sends it requests. The worker starts on the first request. */
export class Thread<Input, Output> {
  private worker: Worker | null = null;
  private readonly pending = new Map<number, (response: ResponseMessage<Output>) => void>();
  private lastNumber = 0;

  constructor(
    private readonly script: string,
    private readonly options: WorkerOptions,
  ) {}

  async request(question: Input): Promise<Output> {
    const request: RequestMessage<Input> = { number: ++this.lastNumber, question };
    const response = await new Promise<ResponseMessage<Output>>((resolve) => {
      this.pending.set(request.number, resolve);
      (this.worker ??= this.start()).postMessage(request);
    }).finally(() => this.pending.delete(request.number));
    if ('error' in response) throw response.error;
    return response.answer;
  }

  async stop(): Promise<void> {
    await this.worker?.terminate();
  }

  /** If the worker dies, the pending requests fail, and the next request starts a new worker. */
  private start(): Worker {
    return new Worker(this.script, this.options)
      .on('message', (response: ResponseMessage<Output>) => this.pending.get(response.number)?.(response))
      .on('error', (error) => {
        this.worker = null;
        for (const [number, settle] of this.pending) settle({ number, error });
      });
  }
}

/** Called by the worker's script to handle each request from a `Thread`. */
export function handleRequests(work: (question: never) => unknown): void {
  const reply = async ({ number, question }: RequestMessage<never>): Promise<ResponseMessage<unknown>> => {
    try {
      return { number, answer: await work(question) };
    } catch (error) {
      return { number, error };
    }
  };
  parentPort?.on(
    'message',
    (request: RequestMessage<never>) => void reply(request).then((response) => parentPort?.postMessage(response)),
  );
}
