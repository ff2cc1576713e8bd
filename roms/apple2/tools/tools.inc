; The parts of the monitor that $D000-$FFFF has no room for. A IIe keeps them in its own ROM
; behind the slots, and a II in a card's ROM at $C800. They print nothing themselves,
; because an output hook may need that space.
;
; Call TOOLS with a tool's number in X. The result is in A.

TOOL_MESSAGE = 0                ; character Y of message A, or 0 at its end
TOOL_PROBE   = 1                ; not zero if the Disk II at CARD cannot boot
TOOL_FORMAT  = 2                ; sets LENGTH, and LISTING, for the instruction at PC
TOOL_CHECK   = 3                ; not zero if BASIC has no entry at Y (low) and A (high)

SAY_NO_BOOT     = 0
SAY_NO_BASIC    = 1
SAY_NOT_OFFERED = 2
SAY_BREAK       = 3

BASIC_START = $D000

CARD    = $00                   ; points at the card being tried, as cards expect
LISTING = STACK                 ; text that ends in 0, at the far end of the stack
!if IS_IIE { TOOLS = $C100 } else { TOOLS = $C800 }
