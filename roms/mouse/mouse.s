; Firmware for the mouse card, with the signature, calls and screen holes of Apple's.
; The calls lie wholly in the slot's page, so an interrupt handler may make them. They run in
; any slot, and with the language card switched in.

!source "roms/inc/layout.inc"
!source "roms/inc/keys.inc"
!source "roms/inc/monitor.inc"
!source "roms/inc/switches.inc"

; Registers, indexed by slot * 16.
DATA     = $C080                ; four bytes, in the order of the position's screen holes
COMMAND  = $C084
ARGUMENT = $C085                ; writing it carries out the command
RESULT   = $C086
STATUS   = $C087
SETTING  = $C088                ; the mode

; Commands. From CLAMP on, they take their data from slot 0's screen holes.
SET_MODE  = 1
SERVE     = 2
READ      = 3
CLEAR     = 4
POSITION  = 5
HOME_UP   = 6
INITIALISE = 7
CLAMP     = 8
GET_CLAMP = 9

; Bits of RESULT. Bit 0 is failure.
HAS_POSITION = $02
HAS_STATUS   = $04
HAS_MODE     = $08
HAS_BYTE     = $10

; Screen holes, indexed by $Cn.
SLOT_0      = $C0
HOLE_X_LOW  = $0478 - SLOT_0
HOLE_Y_LOW  = $04F8 - SLOT_0
HOLE_X_HIGH = $0578 - SLOT_0
HOLE_Y_HIGH = $05F8 - SLOT_0
HOLE_STATUS = $0778 - SLOT_0
HOLE_MODE   = $07F8 - SLOT_0

BORROWED     = $06              ; holds an RTS for a moment
OP_BCC       = $90
PASCAL_ERROR = 3                ; no such operation

        * = $C700

        clv
        bvc first_use

        +at $C705
        sec                     ; the input hook
        !byte OP_BCC
        clc                     ; the output hook
        clv
        bvc later_use

        +here $C70B
        !byte $01, $20          ; Pascal 1.1 firmware; a pointing device
        !byte <pascal, <pascal, <pascal, <pascal, 0

        +here $C712
        !byte <set_mouse, <serve_mouse, <read_mouse, <clear_mouse
        !byte <pos_mouse, <clamp_mouse, <home_mouse, <init_mouse
        !byte <get_clamp, <accept, <accept, <accept, <accept, <accept

; Our next fetch after $CFFF takes the $C800 space. The return address tells the slot.
first_use
        php
        sei
        sta RELEASE_C800
        jsr choose_hook
later_use
        php
        sei
        sta RELEASE_C800
        jsr hook

pascal  ldx #PASCAL_ERROR
        rts

; TIMEDATA and the other calls that have nothing to do here.
accept  clc
        rts

!macro entry .command {
        ldy #.command
        bne call
}

set_mouse       +entry SET_MODE
serve_mouse     +entry SERVE
read_mouse      +entry READ
clear_mouse     +entry CLEAR
pos_mouse       +entry POSITION
clamp_mouse     +entry CLAMP
home_mouse      +entry HOME_UP
init_mouse      +entry INITIALISE
get_clamp       ldy #GET_CLAMP

; Carries out command Y with argument A. Out: carry set if it failed, X = $Cn, Y = $n0.
call    php
        sei                     ; an interrupt would overwrite our address on the stack
        pha
        tya
        pha
        lda BORROWED
        ldy #OP_RTS
        sty BORROWED
        jsr BORROWED
        sta BORROWED
        tsx
        lda STACK,x
        tax
        asl
        asl
        asl
        asl
        tay
        pla
        sta COMMAND,y
        cmp #CLAMP
        txa
        pha
        bcc +
        ldx #SLOT_0
+       lda HOLE_X_LOW,x
        sta DATA,y
        lda HOLE_Y_LOW,x
        sta DATA+1,y
        lda HOLE_X_HIGH,x
        sta DATA+2,y
        lda HOLE_Y_HIGH,x
        sta DATA+3,y
        pla
        tax
        pla
        sta ARGUMENT,y

!macro unless_result .bit, .skip {
        lda RESULT,y
        and #.bit
        beq .skip
}

        +unless_result HAS_POSITION, @status
        lda DATA,y
        sta HOLE_X_LOW,x
        lda DATA+1,y
        sta HOLE_Y_LOW,x
        lda DATA+2,y
        sta HOLE_X_HIGH,x
        lda DATA+3,y
        sta HOLE_Y_HIGH,x
@status +unless_result HAS_STATUS, @mode
        lda STATUS,y
        sta HOLE_STATUS,x
@mode   +unless_result HAS_MODE, @byte
        lda SETTING,y
        sta HOLE_MODE,x
@byte   +unless_result HAS_BYTE, @done
        lda DATA,y
        sta HOLE_X_HIGH + SLOT_0
@done   plp
        lda RESULT,y
        lsr
        rts

        +at $C7FB
        !byte $D6               ; an Apple mouse
        !fill 4, 0

        +here $C800
        !source "roms/mouse/hooks.s"
        +at $D000
