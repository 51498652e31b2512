import type { Resolution } from "../resolution.ts";
import { Nystrom, TERM_RATIO } from "./nystrom.ts";
import { shortRule } from "./rules.ts";
import type { ShortPanel } from "./short_panel.ts";

/** The last term of a short panel over the accuracy. The panel errs by a tenth of that term or less. */
const TAIL_SHARE = 0.4;
/** The bound on the error of one part of the far field, over the accuracy. It is seldom neared. */
const FAR_SHARE = 0.3;
/** The pairs of terms in a far field. A box is a fifth as long as its distance, and a pair gains about that factor. */
const FAR_PAIRS = { base: 5, perDigit: 1.37 };
/** The quadratures need this many nodes even if g is smooth. Each finer pass gets at least one more. */
const LEAST_ORDER = { base: 2, perDigit: 0.85 };
/** Panels share a far field in pairs if they have so few nodes, and the kernel changes so little on them. */
const PAIRED = { order: 6, change: 0.05 };
/** The order falls after this many panels in a row that could have done with one term less. */
const PATIENCE = 8;
/** It falls at once after a panel with this many terms to spare. */
const LAVISH_TERMS = 3;
/** A panel that needs this many terms more than an ordinary one is better split. */
const EXTRA_TERMS = 2;

const equations: Nystrom[] = [];

/** How many terms the series of a pass's runs have. Those of g follow the roughness of the drive. */
export class Orders {
  readonly accuracy: number;
  /** The terms of a far field. */
  readonly terms: number;
  /** Those that the history has room for. */
  readonly keptTerms: number;
  /** The error allowed to one of its parts, over g. */
  readonly farError: number;
  private readonly allowedTail: number;
  private readonly least: number;
  private readonly most: number;
  private order: number;
  private easyPanels = 0;

  constructor({ runAccuracy, order }: Resolution) {
    this.accuracy = runAccuracy;
    const digits = -Math.log10(runAccuracy);
    this.terms = 2 * Math.round(FAR_PAIRS.base + FAR_PAIRS.perDigit * digits);
    // The history takes its last two terms for the error of a series.
    this.keptTerms = Math.min(this.terms, 2 * order - 2);
    this.farError = FAR_SHARE * runAccuracy;
    this.allowedTail = TAIL_SHARE * runAccuracy;
    this.order = this.least = Math.ceil(LEAST_ORDER.base + LEAST_ORDER.perDigit * digits);
    this.most = order + EXTRA_TERMS;
  }

  /** Room for a panel at the present order. */
  get equation(): Nystrom {
    return equations[this.order] ??= new Nystrom(shortRule(this.order));
  }

  /** How many panels like this one share the smallest box. It bears only on the cost. */
  leafFor({ sharpness, span: { length, problem } }: ShortPanel): number {
    const change = Math.max(sharpness, Math.abs(problem.leak) * length);
    return this.least <= PAIRED.order && change < PAIRED.change ? 2 : 1;
  }

  /** Judges a panel by the size of its last term over g, and sets the order of the next try. */
  judge(tail: number): "good" | "try again" | "too rough" {
    if (!(tail <= this.allowedTail)) {
      if (this.order === this.most) return "too rough";
      this.order++;
      this.easyPanels = 0;
      return "try again";
    }
    this.easyPanels = tail < TERM_RATIO * this.allowedTail ? this.easyPanels + 1 : 0;
    const isLavish = tail < TERM_RATIO ** LAVISH_TERMS * this.allowedTail;
    if ((isLavish || this.easyPanels >= PATIENCE) && this.order > this.least) {
      this.order--;
      this.easyPanels = 0;
    }
    return "good";
  }
}
