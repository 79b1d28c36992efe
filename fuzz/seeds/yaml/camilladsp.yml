- {type: Filter, channels: [0], names: [a, b, c, d]}
- {type: Mixer, name: fiteq_to_mid_side}
devices: {samplerate: 44100}
filters:
  a: {type: Biquad, parameters: {type: Lowshelf, freq: 90, gain: 4, slope: 6}}
  b: {type: Gain, parameters: {gain: 0.5, scale: linear}}
  c: {type: Delay, parameters: {delay: 9, unit: mm}}
  d: {type: Biquad, parameters: {type: Free, b0: 1, b1: 0.5, b2: 0, a1: 0.1, a2: 0}}
