-- The 40-column text page.

function screen()
  local text = {}
  for row = 0, 23 do
    local start = 0x400 + row % 8 * 0x80 + row // 8 * 40
    for address = start, start + 39 do
      text[#text + 1] = string.char(math.max(memory:read_u8(address) & 0x7F, 0x20))
    end
    text[#text + 1] = "\n"
  end
  return table.concat(text)
end

-- MAME's keyboard needs a ROM of Apple's, so these disks start HELLO themselves.
function wants_key()
  return false
end
