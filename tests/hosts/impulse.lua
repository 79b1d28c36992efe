ardour { ["type"] = "dsp", name = "Test impulse", license = "MIT", author = "FitEQ", description = "One sample, a second in" }

function dsp_ioconfig()
  return { { audio_in = 2, audio_out = 2 } }
end

function dsp_run(_, outputs, frames)
  local place = 48000 - Session:transport_sample()
  for _, output in ipairs(outputs) do
    ARDOUR.DSP.memset(output, 0, frames)
    if place >= 0 and place < frames then
      output:array()[place + 1] = 1
    end
  end
end
