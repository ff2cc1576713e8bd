; Loading the character generator, for the ROM and the console driver. During a vertical blanking
; it takes eight glyphs from the holes of text page 1, and their codes from those of page 2.
; Include this after apple3.inc, having defined:
;
;   glyph_code     1 byte
;   glyph_rows     8 bytes
;   glyph_place    1 byte, which starts at 0
;   glyph_hole     a zero-page pointer
;   glyph_source   another

GLYPH_ROWS      = 8
GLYPH_PLACES    = 8
FIRST_HOLE      = TEXT_PAGE_1 + $78

; Loads our font, which takes twelve frames.
load_font
        lda #<font
        sta glyph_source
        lda #>font
        sta glyph_source+1
        lda #FONT_FIRST_CODE
        sta glyph_code
@glyph  ldy #GLYPH_ROWS-1
@row    lda (glyph_source),y
        sta glyph_rows,y
        dey
        bpl @row
        jsr queue_glyph
        clc
        lda glyph_source
        adc #GLYPH_ROWS
        sta glyph_source
        bcc @next
        inc glyph_source+1
@next   inc glyph_code
        bpl @glyph
        rts

; Puts glyph_code and glyph_rows in the holes, and sends every eighth.
; Out: Z set if nothing is left waiting there.
queue_glyph
        ldx #GLYPH_ROWS-1
@row    lda glyph_place         ; places 0-3 share the first four holes, and 4-7 the rest
        and #3
        tay
        eor glyph_place
        lsr
        cpx #4
        adc #>FIRST_HOLE
        sta glyph_hole+1
        txa
        and #3
        stx glyph_hole
        tax
        lda @offsets,x
        ldx glyph_hole
        sta glyph_hole
        lda glyph_rows,x
        sta (glyph_hole),y
        lda glyph_hole+1
        adc #>(TEXT_PAGE_2 - TEXT_PAGE_1)
        sta glyph_hole+1
        lda glyph_code
        sta (glyph_hole),y
        dex
        bpl @row
        inc glyph_place
        lda glyph_place
        and #GLYPH_PLACES-1
        sta glyph_place
        bne @done
        bit FONT_LOADING+1
        lda #EDGE_BLANK_START
        jsr await_edge
        lda #EDGE_BLANK_END
        jsr await_edge
        bit FONT_LOADING
        lda #0
@done   rts
@offsets
        !byte <FIRST_HOLE, <(FIRST_HOLE + 4), <(FIRST_HOLE + $80), <(FIRST_HOLE + $84)

; Waits for the next edge of kind A.
await_edge
        sta EDGE_FLAGS
@wait   bit EDGE_FLAGS
        beq @wait
        rts

!source "roms/apple3/font.s"
