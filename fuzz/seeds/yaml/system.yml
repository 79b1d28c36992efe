# Synthetic: the files that it names do not exist.
name: Synthetic den
speakers:
  L: [left-1.wav, left-2.wav]
  SL: [surround-1.wav, surround-2.wav]
  SW1: [front-1.txt, front-2.txt]
  SW2: [rear-1.txt, rear-2.txt]
target: flat
calibration: microphone.txt
crossover: {front: 60, surround: off}
crossover-type: lr48
lfe-gain: 6
subwoofers: cardioid
rear: [SW2]
distance: 0.9
behind: 2
shared-time: true
bands: 7
range: bass
max-boost: 2
bass: 3
treble: -1
tilt: -0.2
effort: quick
