; Keeps interrupt handlers, which expect main memory, from finding auxiliary memory selected.
;
; The enhanced IIe's ROM sees to that itself, and while the CPU's vector leads there the VM does
; nothing. With any other vector bytecode runs masked, and admits interrupts at each call and in
; each loop. The vector is looked at whenever native code has run, and before a store to it.

IRQ_VECTOR_PAGE = $FFFF
ROM_IRQ_PAGE    = $C3
IRQ_FLAG        = %00000100

; With 64K the installer makes the CMP, at this offset from the macro's end, an LDA #0.
VECTOR_TEST = -7
!macro mask_interrupts {
    !if AUX_CODE {
        lda IRQ_VECTOR_PAGE
        sta MASKED
        cmp #ROM_IRQ_PAGE
        beq *+5
        jsr start_masking
    }
}

; Give native code main memory and its interrupt mask back.
!macro become_native {
    !if AUX_CODE {
        sta RAMRD_MAIN
        lda MASKED
        bne *+3
        cli
    }
}

; In: A and N = the high byte of an address that is about to be stored to.
!macro guard_vector {
    !if AUX_CODE {
        bpl *+5
        jsr before_high_store
    }
}

; Taken branches fall into this once start_masking has undone their jumps.
; In: Y at the next opcode; carry set after a branch backward.
!macro admit_in_loops {
        bcc +
loop_window
        lsr WINDOW_DUE
        bne +
        lda #WINDOW_PERIOD
        sta WINDOW_DUE
        lda MASKED
        bne +
        sta RAMRD_MAIN
        cli
        dey
        sei
        +next_after_data
+       jmp FETCHOP
}
