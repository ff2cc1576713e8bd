; Shapes. A byte holds up to three vectors, lowest first: two bits of direction, and one that
; says to plot before moving. A byte of 0 ends the shape.

VECTORS       = HIRES_WORK
QUADRANT      = HIRES_WORK + 1  ; of the rotation, which has 16 steps to each
AHEAD_RATE    = HIRES_WORK + 2  ; in 256ths of a dot, less one
ASIDE_RATE    = HIRES_WORK + 3
AHEAD         = HIRES_WORK + 4
ASIDE         = HIRES_WORK + 5
IS_INVERTING  = WORK + 1        ; bit 7
PLOT_BIT      = %100

; Draw or invert the shape at X (low) and Y (high), or at SHAPE, with rotation A.
!macro draw_shape {
        +here DRAW
draw_shape
        sty SHAPE+1
        stx SHAPE
        +here DRAW1
        clc
        jmp trace_shape
}

!macro invert_shape {
        +here XDRAW
invert_shape
        sty SHAPE+1
        stx SHAPE
        +here XDRAW1
        sec
        jmp trace_shape
}

; Draws the shape at SHAPE with rotation A, by inverting if carry is set. A rotated vector is
; SCALE steps, each of which goes part of a dot ahead and part of one to its right.
!macro trace_shape {
trace_shape
        ror IS_INVERTING
        tax
        jsr high_half
        sta QUADRANT
        txa
        and #$0F
        tax
        eor #$0F
        tay
        lda cosines,x
        sta AHEAD_RATE
        lda cosines + 1,y
        sta ASIDE_RATE
        inc ASIDE_RATE
        ldy DOT_COLUMN
        ldx #0
        stx COLLISIONS
.byte   lda (SHAPE,x)
        beq .done
.vector sta VECTORS
        lda #$80
        sta AHEAD
        sta ASIDE
        ldx SCALE
.unit   lda AHEAD
        sec
        adc AHEAD_RATE
        sta AHEAD
        bcc +
        clc
        jsr follow_vector
+       lda ASIDE
        clc
        adc ASIDE_RATE
        sta ASIDE
        bcc +
        jsr follow_vector
+       dex
        bne .unit
        lda VECTORS
        lsr
        lsr
        lsr
        bne .vector
        +increment SHAPE
        bne .byte
.done   rts
}

; 256 * the cosine of each step of a quadrant, less one.
!macro cosines {
        +here COSINES
cosines !for .step, 0, 16 { !byte <(int(256 * cos(.step * 3.14159265 / 32) + 0.5) - 1) }
}

; Plots if the vector says so, and moves one dot its way, or if carry is set to its right.
; Keeps X.
!macro follow_vector {
follow_vector
        lda VECTORS
        adc QUADRANT
        pha
        lda VECTORS
        and #PLOT_BIT
        beq .move
        lda DOT_MASK
        bit IS_INVERTING
        bmi .invert
        lda (DOT_ROW),y
        eor DOT_COLOUR
        and DOT_MASK
        beq .collision
        bne .flip
.invert and #$7F
        and (DOT_ROW),y
        bne .flip
        lda DOT_MASK
        and #$7F
.collision
        inc COLLISIONS
.flip   jsr flip_dot
.move   pla
        jmp step
}

!macro do_draw {
do_draw clc
        !byte OP_BIT_ZP
do_xdraw
        sec
        php
        jsr evaluate_byte
        ldy #0
        lda (SHAPE_TABLE),y     ; a table starts with its count, a spare byte and the offsets
        cmp FAC + WORD_LOW
        bcs +
        jmp illegal_quantity
+       lda SHAPE_TABLE
        sta INDEX
        txa
        asl
        tay
        lda #0
        adc SHAPE_TABLE+1
        sta INDEX+1
        ldx #-2
-       lda SHAPE_TABLE + 2,x
        adc (INDEX),y
        sta SHAPE + 2,x
        iny
        inx
        bne -
        lda #TOKEN_AT
        jsr accept
        bne +
        jsr read_point
        jsr position
+       lda ROTATION
        plp
        jmp trace_shape
}

!macro do_rot {
do_rot  jsr evaluate_byte
        stx ROTATION
        rts
}

!macro do_scale {
do_scale
        jsr evaluate_byte
        stx SCALE
        rts
}
