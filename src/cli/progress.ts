/** A run shorter than this shows no bar. */
const DELAY_MS = 500;
const REDRAW_MS = 80;
const CLEAR_LINE = "\r\u001b[K";

/** A progress bar on a terminal. It is drawn from the engine's callback, since the engine leaves timers no turn. */
export class ProgressBar {
  private nextDraw = DELAY_MS;
  private isVisible = false;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly now: () => number = () => performance.now(),
  ) {}

  update(done: number, total: number): void {
    if (!this.stream.isTTY || process.env.TERM === "dumb" || total < 2 || this.now() < this.nextDraw) return;
    this.nextDraw = this.now() + REDRAW_MS;
    const label = `${done}/${total} files`;
    const width = Math.max(Math.min((this.stream.columns || 80) - label.length - 12, 30), 0);
    const filled = Math.round((width * Math.min(done, total)) / total);
    this.stream.write(`${CLEAR_LINE}Analysing ${"█".repeat(filled)}${"░".repeat(width - filled)} ${label}`);
    this.isVisible = true;
  }

  clear(): void {
    if (this.isVisible) this.stream.write(CLEAR_LINE);
    this.isVisible = false;
  }
}
