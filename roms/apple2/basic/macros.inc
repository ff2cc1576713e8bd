; Short sequences that BASIC uses throughout.

; Changes A.
!macro copy_word .from, .to {
        lda .from
        sta .to
        lda .from+1
        sta .to+1
}

; Changes A.
!macro push_word .word {
        lda .word+1
        pha
        lda .word
        pha
}

; Changes A.
!macro pull_word .word {
        pla
        sta .word
        pla
        sta .word+1
}

; Carry is set if the first is not below the second. Changes A.
!macro compare_words .first, .second {
        lda .first
        cmp .second
        lda .first+1
        sbc .second+1
}

!macro increment .word {
        inc .word
        bne .done
        inc .word+1
.done
}

; Calls a routine with an address in A (low) and Y (high).
!macro with .routine, .address {
        lda #<.address
        ldy #>.address
        jsr .routine
}

; The same, as the last thing that a routine does.
!macro end_with .routine, .address {
        lda #<.address
        ldy #>.address
        jmp .routine
}

; Packs FAC at an address in page zero.
!macro store_in .address {
        ldx #.address
        jsr store_in_page_zero
}

; Unpacks FAC from an address in page zero.
!macro load_from .address {
        lda #.address
        jsr load_from_page_zero
}

; A word of a table in which bit 7 marks each word's first character.
!macro marked .text {
        !byte HI + .text[0]
        !if len(.text) > 1 { !for .at, 1, len(.text) - 1 { !byte .text[.at] } }
}

; A packed number.
!macro number .value {
        !set .rest = float(.value)
        !set .sign = 0
        !if .rest < 0 {
                !set .rest = -.rest
                !set .sign = $80
        }
        !set .exponent = $80
        !while .rest >= 1 {
                !set .rest = .rest / 2
                !set .exponent = .exponent + 1
        }
        !while .rest < 0.5 {
                !set .rest = .rest * 2
                !set .exponent = .exponent - 1
        }
        !set .rest = .rest * 65536 + 0.5 / 65536
        !byte .exponent
        !be16 int(.rest) - $8000 + .sign * 256, int((.rest - int(.rest)) * 65536)
}

; Changes DOT_COLOUR, which is also in A, to suit a neighbouring column. A byte has an odd
; number of dots, so a colour that lights every other one is the other way round there.
!macro shift_stripes {
        asl
        eor DOT_COLOUR
        asl
        bpl .plain
        lda #$7F
        eor DOT_COLOUR
        sta DOT_COLOUR
.plain
}
