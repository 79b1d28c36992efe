filters:
  room: {type: Biquad, parameters: {type: Peaking, freq: 50, gain: -6, q: 4}}
  own: {type: Biquad, parameters: {type: Peaking, freq: 900, gain: 2, q: 1}}
mixers:
  swap: {channels: {in: 2, out: 2}, mapping: [{dest: 0, sources: [{channel: 1, gain: -6}]}, {dest: 1, sources: [{channel: 0}, {channel: 1, gain: 0.1, scale: linear, inverted: true, mute: false}]}]}
pipeline:
- {type: Filter, channels: [0], names: [room]}
- {type: Mixer, name: swap}
- {type: Filter, channels: [0], names: [own]}
