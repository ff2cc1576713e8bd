; Runs a module, and afterwards gives back all that it took.
!zone modexec

MODKEEP = $2000
.KEEP = >MODKEEP
.KEEP_FLAGS = $10               ; the high byte of modflagkeep

; modexec(name)
cmd_modexec
        jsr pop_word
        dex
        jsr run_module
        ; The caller hears of these two from the result, and may expect them.
        lda run_error
        beq .result
        cmp #ERR_NEGATIVE
        beq .result
        ldy subject
        cpy #<name
        bne +
        ldy subject+1
        cpy #>name
        beq .report
+       cmp #ERR_NO_FILE
        beq .result
.report stx ESP
        jsr print_error
        ldx ESP
.result +load run_result
        bmi +
        lda #0
        tay
+       jmp return_word

; In: Y:A = the module's name or path. Out: run_error, with `subject`; and
; run_result, which is the main routine's result or minus the error. Keeps X.
run_module
        +store subject
        ldy #STATE_SIZE-1
-       lda state,y
        pha
        dey
        bpl -
        stx stack_top
        ldx #3
-       lda IFP,x               ; and PP
        pha
        dex
        bpl -
        +move IFP, PP           ; the caller's strings are not ours to search
        lda #0
        sta depth
        jsr .try_and_catch
        sta run_error

        ldx #0
-       pla
        sta IFP,x
        inx
        cpx #4
        bne -
        ldx stack_top
        ldy #0
!if PLASMA_DIALECT = 2 {
        lda run_error
        sta system_error
        lda run_result+1
        and #$80+.KEEP_FLAGS
        cmp #.KEEP_FLAGS
        bne .next_byte
        pla
        pla
        ldy #catch-state
}
.next_byte
        cpy #heap-state
        bcc .restore
        lda run_result+1
        and #$80+.KEEP
        cmp #.KEEP
        bne .restore
        pla
        bcs +
.restore
        pla
        sta state,y
+       iny
        cpy #STATE_SIZE
        bne .next_byte
!if AUX_CODE | FAR_CODE {
        +release_code
}
        jmp cut_symbols

; Out: A = the error, or 0.
.try_and_catch
        tsx
        stx catch
        jsr load_module
        lda #0
        rts

damaged lda #ERR_DAMAGED
        !byte SKIP_2
out_of_memory
        lda #ERR_NO_MEMORY
; Give up the innermost run_module or shell command with error A.
fail    tax
        eor #$FF
        sta run_result
        inc run_result
        lda #$FF
        sta run_result+1
        txa
; The same, leaving run_result as it is.
unwind  ldx catch
        txs
        jmp os_close
