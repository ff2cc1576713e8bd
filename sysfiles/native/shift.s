; Shifts by a count that is not constant, with the VM's results.
!source "sysfiles/native/routines.inc"

; In: LEFT, and the count in RIGHT's low byte. Out: LEFT.
shift_left
        ldx RIGHT
        beq .return
        lda LEFT
-       asl
        rol LEFT+1
        dex
        bne -
        sta LEFT
.return rts

; The same, copying the sign.
shift_right
        ldx RIGHT
        beq .return
        lda LEFT+1
-       cmp #$80
        ror
        ror LEFT
        dex
        bne -
        sta LEFT+1
        rts
