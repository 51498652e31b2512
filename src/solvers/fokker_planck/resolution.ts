/** How finely one pass works. */
export interface SpectralResolution {
  /** The error allowed in one step, relative to g and P. */
  accuracy: number;
  /** The number of Radau stages. */
  stages: number;
  /** The Gaussian has fallen by the factor `accuracy` this many deviations from its mean. */
  reach: number;
}

/** The most Chebyshev modes. */
export const MAX_MODES = 8192;

/** The resolution for `accuracy`, with the number of stages that was measured to be fastest. */
export function resolutionFor(accuracy: number): SpectralResolution {
  const digits = -Math.log10(accuracy);
  return {
    accuracy,
    stages: Math.round(4 + 0.5 * digits),
    reach: Math.sqrt(-2 * Math.log(accuracy)),
  };
}

/** Rounds a count up by at most an eighth, so that few sizes of matrix and rule are ever built. */
export function roundedSize(count: number): number {
  const unit = Math.max(2, 2 ** (Math.floor(Math.log2(count)) - 3));
  return unit * Math.ceil(count / unit);
}
