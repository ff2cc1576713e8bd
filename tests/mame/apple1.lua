-- The terminal cannot be read, so the screen is all that was sent to it.

local KEY_CONTROL, DISPLAY = 0xD011, 0xD012
local sent = ""

-- A global, since a tap lasts only as long as its handle.
tap = memory:install_write_tap(DISPLAY, DISPLAY, "display", function(_, code)
  sent = sent .. string.char(code & 0x7F):gsub("\r", "\n"):upper()
end)

function screen()
  return sent
end

function wants_key()
  return sent ~= "" and memory:read_u8(KEY_CONTROL) < 0x80
end
