/** A sleep that can be cut short. A ring that comes while nobody sleeps cuts the next sleep short instead. */
export class Alarm {
  private at = Infinity;
  private timer: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;

  /** Times are in milliseconds since the epoch. */
  sleepUntil(time: number): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      this.at = Math.min(this.at, time);
      this.arm();
    });
  }

  ringBy(time: number): void {
    if (time >= this.at) return;
    this.at = time;
    if (this.wake) this.arm();
  }

  private arm(): void {
    clearTimeout(this.timer);
    const leftMs = this.at - Date.now();
    if (leftMs > 0) this.timer = setTimeout(() => this.ring(), leftMs);
    else this.ring();
  }

  private ring(): void {
    this.at = Infinity;
    this.wake?.();
    this.wake = undefined;
  }
}
