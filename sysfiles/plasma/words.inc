; Macros on 16-bit words. They change A.

!macro set .to, .constant {
        lda #<.constant
        sta .to
        lda #>.constant
        sta .to+1
}

!macro move .to, .from {
        lda .from
        sta .to
        lda .from+1
        sta .to+1
}

!macro add .to, .left, .right {
        clc
        lda .left
        adc .right
        sta .to
        lda .left+1
        adc .right+1
        sta .to+1
}

!macro subtract .to, .left, .right {
        sec
        lda .left
        sbc .right
        sta .to
        lda .left+1
        sbc .right+1
        sta .to+1
}

; Out: carry set if .left >= .right, unsigned.
!macro compare .left, .right {
        lda .left
        cmp .right
        lda .left+1
        sbc .right+1
}

; Load Y:A, the usual way to pass a word.
!macro address .constant {
        lda #<.constant
        ldy #>.constant
}

!macro load .from {
        lda .from
        ldy .from+1
}

!macro store .to {
        sta .to
        sty .to+1
}
