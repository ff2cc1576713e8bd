; Starts the masking that interrupts.inc describes.
!zone masking

before_high_store
        cmp #>IRQ_VECTOR_PAGE
        bne .done
        lda MASKED
        beq .done
; Mask, and note whether native code had. Keeps X and Y.
start_masking
        bit near_exit           ; V is set for a JMP
        bvc +
        bit LCRWEN
        bit LCRWEN
        lda #SKIP_2
        sta near_exit
        sta far_exit
+       php
        pla
        and #IRQ_FLAG
        sta MASKED
        sei
.done   rts
