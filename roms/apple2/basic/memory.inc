; BASIC's RAM. Programs and disk systems rely on the addresses of the first two groups.
; Nothing is kept in $06-$09, $19, $1E-$1F, $CE-$CF, $D7, $E3, $EB-$EF or $FA-$FF.

; Memory, from the bottom up.
PROGRAM      = $67
PROGRAM_END  = $AF
VARIABLES    = $69              ; LOMEM
ARRAYS       = $6B
ARRAYS_END   = $6D
STRINGS      = $6F              ; they grow down from HIMEM
HIMEM        = $73

WARM_JUMP    = $00
PRINT_JUMP   = $03
USR_JUMP     = $0A
IS_STRING    = $11              ; the value in FAC: $FF or 0
IS_INTEGER   = $12              ; the variable last named: $80 or 0
SHAPE        = $1A
DOT_COLOUR   = $1C              ; HIRES_COLOUR, shifted to suit the cursor's column
DOT_ROW      = GBAS
DOT_MASK     = COLOR            ; the cursor's bit, and bit 7
LINNUM       = $50              ; a line number or an address
TEMPORARY    = $52              ; the next free descriptor in TEMPORARIES
TEMPORARIES  = $55
TEMPORARIES_END = $5E
INDEX        = $5E              ; a string's characters, or a packed number
DESTINATION  = $71
LINE         = $75              ; the high byte is DIRECT while a typed line runs
CONT_LINE    = $77
CONT_TEXT    = $79              ; also the start of the statement that is running
DATA_LINE    = $7B
DATA_TEXT    = $7D
NAME         = $81
VALUE        = $83              ; the address of that variable's value
TARGET       = $85              ; the address of the value being assigned
MOVE_TO_END  = $94
MOVE_END     = $96
FOUND        = $9B              ; the line or variable found; the start of a block to move
FAC          = $9D              ; a number, unpacked: see numbers.s
ARG          = $A5
CHRGET       = $B1
CHRGOT       = $B7
TXTPTR       = $B8
SEED         = $C9
RUN_ONLY     = $D6              ; bit 7: any command runs the program
TRAPPING     = $D8              ; bit 7: ONERR is in force
ERROR_LINE   = $DA
ERROR_TEXT   = $DC
ERROR_CODE   = $DE
ERROR_STACK  = $DF
HIRES_X      = $E0
HIRES_Y      = $E2
HIRES_COLOUR = $E4
DOT_COLUMN   = $E5
HIRES_PAGE   = $E6
SCALE        = $E7
SHAPE_TABLE  = $E8
COLLISIONS   = $EA
DELAY        = $F1              ; 256 less SPEED
TRACING      = $F2              ; bit 7
FLASH_BIT    = $F3
TRAP_TEXT    = $F4
TRAP_LINE    = $F6
STATEMENT_STACK = $F8           ; S, as the running statement began
ROTATION     = $F9
NUMBER_TEXT  = STACK            ; the far end of the stack, which never grows that deep
AMPERSAND    = $03F5

; The parts of FAC and ARG.
EXPONENT     = 0
HIGH         = 1                ; the mantissa's first byte
LOW          = 4                ; and its last
SIGN         = 5                ; bit 7
GUARD        = 6                ; eight more bits of mantissa, until it is rounded
LENGTH_OF    = 0                ; a string's descriptor is its length, then its address
ADDRESS_OF   = 1
DESCRIPTOR   = 3                ; a string value is the address of a descriptor
WORD_HIGH    = 3                ; an integer result
WORD_LOW     = 4

; Private to BASIC, and kept between statements or across a formula.
READING      = $15              ; what is being read: see input.s
ITEM_TEXT    = $7F
RESERVE      = $54              ; pages: see garbage.s

; Working space, which each file names for itself. By who may call whom:
SCRATCH      = $0D              ; 4 bytes, for the parser and the functions
WORK         = $60              ; 7 bytes, for routines that evaluate no formula
REGISTERS    = $87              ; 20 bytes, for the maths functions or the garbage collector
HIRES_WORK   = $D0              ; 6 bytes
LOW_BYTE     = $AD              ; of the last whole number that floor made

DIRECT       = $FF
STACK_TOP    = $F8
STACK_FLOOR  = $40              ; what is below is left for a disk system and NUMBER_TEXT
FIRST_LINE   = $0801
RAM_END      = $C000
QUOTE        = $22
RETURN       = KEY_RETURN - HI
