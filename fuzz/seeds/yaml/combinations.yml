filters:
  f0: {type: Biquad, parameters: {type: HighpassFO, freq: 100}}
  f1: {type: Biquad, parameters: {type: LowpassFO, freq: 100}}
  f2: {type: Biquad, parameters: {type: LowshelfFO, freq: 100, gain: 6}}
  f3: {type: Biquad, parameters: {type: HighshelfFO, freq: 100, gain: -8}}
  f4: {type: BiquadCombo, parameters: {type: ButterworthHighpass, freq: 100, order: 3}}
  f5: {type: BiquadCombo, parameters: {type: LinkwitzRileyHighpass, freq: 100, order: 2}}
  f6: {type: BiquadCombo, parameters: {type: LinkwitzRileyLowpass, freq: 15000, order: 6}}
  f7: {type: BiquadCombo, parameters: {type: Tilt, gain: 6}}
  f8: {type: BiquadCombo, parameters: {type: GraphicEqualizer, freq_min: 50, freq_max: 800, gains: [4, 0]}}
  f9: {type: BiquadCombo, parameters: {type: FivePointPeq, fls: 100, gls: 4, qls: 0.7, fp1: 1000, gp1: 2, qp1: 9, fp2: 2000, gp2: -2, qp2: 9, fp3: 3000, gp3: 3, qp3: 9, fhs: 9000, ghs: 1, qhs: 0.7}}
  f10: {type: Biquad, parameters: {type: LinkwitzTransform, freq_act: 100, q_act: 1, freq_target: 50, q_target: 0.5}}
  f11: {type: DiffEq, parameters: {a: [1, -0.5], b: [0.75, -0.75]}}
  f12: {type: Gain, parameters: {gain: 0.5, scale: linear}}
pipeline:
- {type: Filter, names: [f0, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12]}
