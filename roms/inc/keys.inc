; Characters as an Apple's keyboard sends them: ASCII with bit 7 set.

HI         = $80
CTRL       = $40        ; CTRL + 'X' is Ctrl-X
KEY_BELL   = $87
KEY_LEFT   = $88
KEY_DOWN   = $8A
KEY_UP     = $8B
KEY_RETURN = $8D
KEY_RIGHT  = $95
KEY_ESCAPE = $9B
KEY_SPACE  = $A0
KEY_DELETE = $FF
