; The compiler copies these routines into the modules that need them. It defines
; LEFT, RIGHT and REST, three words of zero page, and the VM's IFP and PP. They
; may change A, X and Y.

!macro negate .word {
        sec
        lda #0
        sbc .word
        sta .word
        lda #0
        sbc .word+1
        sta .word+1
}
