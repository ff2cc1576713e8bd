-- Types KEYS, prints the screen whenever it changes, and leaves MAME once it shows GOAL.
-- The machine's own script comes after this one and defines screen() and wants_key().

memory = manager.machine.devices[":maincpu"].spaces["program"]

local keys, goal = os.getenv("KEYS"), os.getenv("GOAL")
local keyboard = manager.machine.natkeyboard
local frames, shown = 0, ""

emu.register_frame_done(function()
  frames = frames + 1
  if frames % 15 ~= 0 then return end
  local text = screen()
  if text ~= shown then
    shown = text
    print(text)
    io.stdout:flush()
    if text:find(goal, 1, true) then manager.machine:exit() end
  elseif keys ~= "" and keyboard.empty and wants_key() then
    keyboard:post(keys:sub(1, 1))
    keys = keys:sub(2)
  end
end)
