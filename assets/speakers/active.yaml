# A synthetic three-way speaker.
fiteq-system: 2
name: Synthetic three-way
speakers:
  Woofer: woofer.wav
  Mid: mid.wav
  Tweeter: tweeter.wav
lowest-crossover: 2000
shared-time: true
