; The Apple ///'s keyboard, video and drive switches. In each pair, + 1 turns the switch on.

KEY             = $C000
KEY_FLAGS       = $C008
KEY_STROBE      = $C010
BEEP            = $C040
VIDEO_COLOUR    = $C050
VIDEO_DOUBLE    = $C052
VIDEO_PAGE_2    = $C054
VIDEO_GRAPHICS  = $C056
DRIVE_NUMBER_0  = $C0D0         ; the two bits of an external drive's number
DRIVE_NUMBER_1  = $C0D2
INTERNAL_STOP   = $C0D4
FINE_SCROLL     = $C0D8
FONT_LOADING    = $C0DA

; VIA E watches the keyboard on CA2, and vertical blanking on both CB1 and CB2.
EDGE_CONTROL    = $FFEC
EDGE_FLAGS      = $FFED
EDGE_ENABLE     = $FFEE
EDGES_WANTED    = %00110010     ; CB1 rising, CB2 and CA2 falling; reading a port clears neither
EDGE_KEY        = %00000001
EDGE_BLANK_END  = %00001000
EDGE_BLANK_START = %00010000

TEXT_PAGE_1     = $0400
TEXT_PAGE_2     = $0800
