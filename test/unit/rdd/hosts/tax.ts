export enum Band {
  Low = 1,
  High = 3,
}

export class Price {
  constructor(readonly cents: number) {}

  get doubled(): number {
    return 2 * this.cents
  }
}

export const settings = { surcharge: 0 }

export function tax(cents: number): number {
  const bandOf = (amount: number): Band => (amount > 2 ? Band.High : Band.Low)
  return cents * bandOf(cents) + settings.surcharge
}

/** No function uses it, so it must not keep the others from travelling. */
export const unshippable = new WeakMap<object, string>()
