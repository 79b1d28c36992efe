"""Plays impulse.wav through the VST3 with fit.vstpreset, and writes what comes out in each mode."""

import sys

from pedalboard import load_plugin
from pedalboard.io import AudioFile

with AudioFile("impulse.wav") as source:
    impulse, rate = source.read(source.frames), source.samplerate


def record(plugin, name):
    # Parameters reach a VST3 with a block, and pedalboard must then see the new latency.
    plugin(impulse * 0, rate)
    # It also takes the latency out, so a linear-phase response needs room before its peak.
    late = impulse.take(range(-24000, impulse.shape[1] - 24000), axis=1)
    played = plugin(late, rate)
    assert abs(played[0]).argmax() == 24000, f"{name}: the reported latency is wrong"
    with AudioFile(f"{name}.wav", "w", rate, 2, bit_depth=32) as output:
        output.write(played)


first = load_plugin(sys.argv[1])
assert (first(impulse, rate) == impulse).all(), "a fresh instance changed the audio"
first.load_preset("fit.vstpreset")
record(first, "minimum")

second = load_plugin(sys.argv[1])
second.raw_state = first.raw_state
record(second, "restored")
for phase in ("Natural", "Linear"):
    second.phase = phase
    record(second, phase.lower())
