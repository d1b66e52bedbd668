import { parentPort, Worker, type WorkerOptions } from 'node:worker_threads';

interface Asked<Question> {
  number: number;
  question: Question;
}
type Answered<Answer> = { number: number } & ({ answer: Answer } | { error: unknown });

/** A script on another thread that answers questions. It starts with the first of them. */
export class Thread<Question, Answer> {
  private worker: Worker | null = null;
  private readonly awaited = new Map<number, (answered: Answered<Answer>) => void>();
  private lastNumber = 0;

  constructor(
    private readonly script: string,
    private readonly options: WorkerOptions,
  ) {}

  async ask(question: Question): Promise<Answer> {
    const asked: Asked<Question> = { number: ++this.lastNumber, question };
    const answered = await new Promise<Answered<Answer>>((resolve) => {
      this.awaited.set(asked.number, resolve);
      (this.worker ??= this.start()).postMessage(asked);
    }).finally(() => this.awaited.delete(asked.number));
    if ('error' in answered) throw answered.error;
    return answered.answer;
  }

  async stop(): Promise<void> {
    await this.worker?.terminate();
  }

  /** If it dies, the questions in hand fail with it, and the next one starts another. */
  private start(): Worker {
    return new Worker(this.script, this.options)
      .on('message', (answered: Answered<Answer>) => this.awaited.get(answered.number)?.(answered))
      .on('error', (error) => {
        this.worker = null;
        for (const [number, settle] of this.awaited) settle({ number, error });
      });
  }
}

/** The script's side. */
export function answerWith(work: (question: never) => unknown): void {
  const reply = async ({ number, question }: Asked<never>): Promise<Answered<unknown>> => {
    try {
      return { number, answer: await work(question) };
    } catch (error) {
      return { number, error };
    }
  };
  parentPort?.on(
    'message',
    (asked: Asked<never>) => void reply(asked).then((answered) => parentPort?.postMessage(answered)),
  );
}
