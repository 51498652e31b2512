import type { Resolution } from "../resolution.ts";
import { Nystrom, TERM_RATIO } from "./nystrom.ts";
import { shortRule } from "./rules.ts";

/** The last term of a short panel over the accuracy. The panel then errs about as an ordinary one does. */
const TAIL_SHARE = +(globalThis.TS ?? 0.1);
/** The bound on the error of one part of the far field, over the accuracy. It is seldom neared. */
const FAR_SHARE = +(globalThis.FS ?? 0.1);
/** The order falls after this many panels in a row that could have done with one term less. */
const PATIENCE = 8;
/** A panel that needs this many terms more than an ordinary one is better split. */
const EXTRA_TERMS = 2;

const equations: Nystrom[] = [];

/** How many terms the series of a pass's runs have. Those of g follow the roughness of the drive. */
export class Orders {
  /** The terms of a far field. */
  readonly terms: number;
  /** The error allowed to one of its parts, over g. */
  readonly farError: number;
  private readonly allowedTail: number;
  private readonly least: number;
  private readonly most: number;
  private order: number;
  private easyPanels = 0;

  constructor({ runAccuracy, order }: Resolution) {
    const digits = -Math.log10(runAccuracy);
    // A box is a third as long as its distance, so two terms gain a factor of 3 to 5.
    this.terms = 2 * Math.min(order - 1, Math.round((globalThis.T0 ?? 2) + (globalThis.T1 ?? 1.5) * digits));
    this.farError = FAR_SHARE * runAccuracy;
    this.allowedTail = TAIL_SHARE * runAccuracy;
    // The quadratures need this many even if g is smooth, and a finer pass must have more.
    this.order = this.least = Math.ceil(1 + digits);
    this.most = order + EXTRA_TERMS;
  }

  /** Room for a panel at the present order. */
  get equation(): Nystrom {
    return equations[this.order] ??= new Nystrom(shortRule(this.order));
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
    if (this.easyPanels >= PATIENCE && this.order > this.least) {
      this.order--;
      this.easyPanels = 0;
    }
    return "good";
  }
}
