; Frames that bytecode can call from. One lies below the caller's string pool, as
; a bytecode frame does, and is followed by the caller's frame pointer, so that
; it takes nothing from the 6502's stack.
!source "sysfiles/native/routines.inc"

; In: Y = the frame's size, at most 254. Out: IFP = PP = the frame.
enter   tya
        eor #$FF
        clc
        adc PP                  ; PP - size - 1
        bcs +
        dec PP+1
+       tax
        bne +
        dec PP+1
+       dex
        stx PP
        lda IFP
        sta (PP),y
        iny
        lda IFP+1
        sta (PP),y
        stx IFP
        lda PP+1
        sta IFP+1
        rts

; In: Y = the same size. Out: IFP and PP as they were.
leave   lda (IFP),y
        tax
        iny
        tya
        sec
        adc IFP
        sta PP
        lda IFP+1
        adc #0
        sta PP+1
        lda (IFP),y
        sta IFP+1
        stx IFP
        rts
