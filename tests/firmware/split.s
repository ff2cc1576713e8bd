; A boot block that finds the beam by the floating bus alone, and then shows hi-res on the
; left of every line and lo-res on the right. Hi-res is black and lo-res white.

!source "roms/inc/switches.inc"

POINTER    = $06
TEXT_PAGE  = $0400
HIRES_PAGE = $2000
LINE_96    = $2228
MARK       = $80                ; black, like the zeros around it

; Takes this many cycles, which must be even.
!macro spend .cycles {
        !fill .cycles / 2, $EA
}

        * = $0800
        !byte 1
        ldy #0
        lda #$FF
-       !for .page, 0, 3 { sta TEXT_PAGE + .page * $100,y }
        iny
        bne -
        sty POINTER
        lda #>HIRES_PAGE
        sta POINTER+1
        tya
-       sta (POINTER),y
        iny
        bne -
        inc POINTER+1
        bit POINTER+1
        bvc -
        lda #MARK
        sta LINE_96

; Nine cycles have no factor in common with a frame's, so the loop meets the one cycle at
; which the mark is fetched.
        bit HIRES_ON
        bit MIXED_OFF
-       lda TEXT_OFF
        cmp #MARK
        bne -

; That read was in column 0, so the first switch is thrown in column 20 and the second in
; the blanking.
        +spend 12
line    bit HIRES_OFF
        +spend 26
        bit HIRES_ON
        +spend 28
        jmp line
