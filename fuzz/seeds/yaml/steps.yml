fs: 96000
filters:
  - {type: PEAKING, fc: [100, 200], q_step: 0.5, gain_step: 1}
  - {type: LOW_SHELF, fc_step: 10}
