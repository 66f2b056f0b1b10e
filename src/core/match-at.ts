/** Where a match ends, or 0. A sticky pattern has to start at the offset, and a global one at or after it. */
export function matchAt(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : 0;
}
