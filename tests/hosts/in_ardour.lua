-- Makes a session with an impulse playing through FitEQ and its preset "fit".
-- When FITEQ_PHASE is set, it opens that session again instead, and changes only the phase mode.

local folder, phase = os.getenv("HOME") .. "/session", os.getenv("FITEQ_PHASE")

local function create()
  assert(create_session(folder, "session", 48000))
  local track = Session:new_audio_track(2, 2, nil, 1, "Headphones", -1, ARDOUR.TrackMode.Normal, true):front()
  local source = ARDOUR.LuaAPI.new_luaproc(Session, "Test impulse")
  local fiteq = ARDOUR.LuaAPI.new_plugin(Session, "FitEQ", ARDOUR.PluginType.VST3, "fit")
  assert(not source:isnil() and not fiteq:isnil(), "Ardour did not load the plugins")
  assert(track:add_processor_by_index(source, 0, nil, true) == 0)
  assert(track:add_processor_by_index(fiteq, 1, nil, true) == 0)
end

local function change_phase()
  assert(load_session(folder, "session"))
  local fiteq = Session:route_by_name("Headphones"):nth_plugin(1)
  local plugin = fiteq:to_insert():plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == "Phase" then
      assert(ARDOUR.LuaAPI.set_processor_param(fiteq, index, tonumber(phase)))
      return ARDOUR.LuaAPI.wait_for_process_callback(20, 5000)
    end
  end
  error("there is no Phase parameter")
end

-- An export needs a session range, which Lua cannot set. Its end is in superclock ticks: three seconds.
local function add_range()
  local path = folder .. "/session.ardour"
  local range = '<Location id="9000" name="session" start="a0" end="a846720000" flags="IsSessionRange" locked="0"/>'
  local text, count = assert(io.open(path)):read("a"):gsub("<Locations/>", "<Locations>" .. range .. "</Locations>")
  assert(count == 1)
  assert(io.open(path, "w")):write(text):close()
end

if phase then change_phase() else create() end
assert(Session:save_state("", false, false, false, false, false) == 0)
close_session()
if not phase then add_range() end
