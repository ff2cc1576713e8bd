-- The 40-column text page. The system bank is the last 32K of RAM.

local ram = emu.item(manager.machine.devices[":ram"].items["0/m_pointer"])
local system_bank = ram.size * ram.count - 0x8000

function screen()
  local text = {}
  for row = 0, 23 do
    local start = system_bank + 0x400 + row % 8 * 0x80 + row // 8 * 40
    for address = start, start + 39 do
      text[#text + 1] = string.char(math.max(ram:read(address) & 0x7F, 0x20))
    end
    text[#text + 1] = "\n"
  end
  return table.concat(text)
end

function wants_key()
  return screen():find("/:", 1, true) ~= nil
end
