optimizer: {max_f: 1e4}
filter_defaults: &d
  type: PEAKING
  min_gain: -6
filters:
  - {type: LOW_SHELF, fc: 105, q: 0.7}
  - <<: *d
    max_q: 3
