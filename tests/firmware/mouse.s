; The mouse's calls, its hooks and its blanking interrupt. Nobody moves it.

!source "tests/firmware/boot.inc"

MOUSE = $C200
SLOT  = 2

SET_MOUSE   = $12
SERVE_MOUSE = $13
READ_MOUSE  = $14
CLEAR_MOUSE = $15
POS_MOUSE   = $16
CLAMP_MOUSE = $17
HOME_MOUSE  = $18
INIT_MOUSE  = $19
GET_CLAMP   = $1A

X_LOW  = $0478
Y_LOW  = $04F8
X_HIGH = $0578
Y_HIGH = $05F8
STATUS = $0778

!macro mouse .call, .argument {
        ldx #.call
        lda #.argument
        jsr mouse
}

!macro set_pair .slot, .x, .y {
        +set X_LOW + .slot, <.x
        +set X_HIGH + .slot, >.x
        +set Y_LOW + .slot, <.y
        +set Y_HIGH + .slot, >.y
}

!macro expect_position .x, .y {
        +mouse READ_MOUSE, 0
        +expect X_LOW + SLOT, <.x
        +expect X_HIGH + SLOT, >.x
        +expect Y_LOW + SLOT, <.y
        +expect Y_HIGH + SLOT, >.y
}

        +expect MOUSE + $05, $38
        +expect MOUSE + $07, $18
        +expect_word MOUSE + $0B, $2001
        +expect MOUSE + $FB, $D6
        +mouse INIT_MOUSE, 0
        +mouse SET_MOUSE, $10
        +expect_carry 1
        +mouse SET_MOUSE, $01
        +expect_carry 0

        +set_pair 0, $0123, $0345
        +mouse CLAMP_MOUSE, 1
        +set X_LOW, $4E
        +mouse GET_CLAMP, 0
        +expect X_HIGH, $45
        +set_pair SLOT, $0201, $0302
        +mouse POS_MOUSE, 0
        +expect_position $0201, $0302
        +mouse HOME_MOUSE, 0
        +expect_position 0, $0123
        +mouse CLEAR_MOUSE, 0
        +expect Y_LOW + SLOT, 0

        +set_pair SLOT, 1234, $10000 - 56
        +mouse POS_MOUSE, 0
        lda #SLOT
        jsr INPORT
        jsr GETLN1
        +expect_x line_end - line
-       lda IN-1,x
        eor line-1,x
        +expect_a HI
        dex
        bne -
        jsr SETKBD

        +mouse SERVE_MOUSE, 0
        +expect_carry 1
        +set_word IRQLOC, handler
        +mouse SET_MOUSE, $08
        cli
-       lda count
        cmp #3
        bne -
        sei
        +expect STATUS + SLOT, $08
        jmp passed

line    !text "+01234,-00056,+4"
line_end
count   !byte 0

handler pha
        +mouse SERVE_MOUSE, 0
        +expect_carry 0
        inc count
        pla
        rti

; Makes call X with A.
mouse   ldy MOUSE,x
        sty jump+1
        ldx #>MOUSE
        ldy #SLOT * 16
jump    jmp MOUSE
end
