; Apple II soft switches. Those from STORE80_OFF to RD80VID are the IIe's alone.

KBD           = $C000
KBDSTRB       = $C010
STORE80_OFF   = $C000
STORE80_ON    = $C001
RAMRD_MAIN    = $C002
RAMRD_AUX     = $C003
RAMWRT_MAIN   = $C004
RAMWRT_AUX    = $C005
ZP_MAIN       = $C008
ZP_AUX        = $C009
VID80_OFF     = $C00C
VID80_ON      = $C00D
ALTCHAR_OFF   = $C00E
ALTCHAR_ON    = $C00F
RDRAMRD       = $C013
RDRAMWRT      = $C014
RDTEXT        = $C01A
RDALTCHAR     = $C01E
RD80VID       = $C01F
SPEAKER       = $C030
TEXT_OFF      = $C050
TEXT_ON       = $C051
MIXED_OFF     = $C052
MIXED_ON      = $C053
PAGE1         = $C054
PAGE2         = $C055           ; with 80STORE on, maps in the auxiliary text page
HIRES_OFF     = $C056
HIRES_ON      = $C057
AN0_OFF       = $C058
AN1_OFF       = $C05A
AN2_ON        = $C05D
AN3_ON        = $C05F
OPEN_APPLE    = $C061
PADDLE0       = $C064
PADDLE_START  = $C070
READ_ROM      = $C082           ; language card off
RELEASE_C800  = $CFFF

; Disk II controller, indexed by slot * 16.
PHASE_OFF     = $C080           ; + 2 * phase
PHASE_ON      = $C081
MOTOR_OFF     = $C088
MOTOR_ON      = $C089
DRIVE_1       = $C08A
DISK_DATA     = $C08C
DISK_READ     = $C08E           ; selects reading; like any even address, gives the latch
