; $C300: the IIe's built-in card in slot 3. Running code in this page also maps in the
; rest of the 80-column firmware, at $C800.

!zone slot3

        jmp wide_start
; The two hooks' first bytes, and the four after the jump, are the signature of an
; 80-column card with the Pascal 1.1 entry points.
        +at $C305
wide_input_hook
        sec
        !byte OP_BIT_ZP
wide_output_hook
        clc
        jmp wide_hook
        +here $C30B
        !byte $01, $88
        !byte <.pascal_init, <.pascal_read, <.pascal_write, <.pascal_status
        +here AUXMOVE
        jmp .move
        +here XFER
        jmp .transfer

.pascal_init    jmp pascal_init
.pascal_read    jmp pascal_read
.pascal_write   jmp pascal_write
.pascal_status  jmp pascal_status

; The ways in from the routines at $F800.
thunk_scroll       jmp monitor_scroll
thunk_clear_line   jmp monitor_clear_line
thunk_clear_to_end jmp monitor_clear_to_end
thunk_pick         jmp monitor_pick

; AUXMOVE: copies A1 through A2 to A4, from main to auxiliary memory if carry is set and
; the other way if not. Leaves A1 and A4 past the end. Keeps A, X, Y and the switches.
.move   pha
        tya
        pha
        bit RDRAMWRT
        php
        bit RDRAMRD
        php
        lda #0
        rol
        tay
        sta RAMWRT_MAIN,y
        eor #1
        tay
        sta RAMRD_MAIN,y
        ldy #0
.page   sec
        lda A2
        sbc A1
        pha                     ; bytes in the last part, less one
        lda A2+1
        sbc A1+1
        beq .last_part
        pla
        bcc .backwards
-       lda (A1),y
        sta (A4),y
        iny
        lda (A1),y
        sta (A4),y
        iny
        bne -
        inc A1+1
        inc A4+1
        bcs .page
.backwards
        tya                     ; an end before the start means one byte
        pha
.last_part
        pla
        pha
        tay
        beq +
-       lda (A1),y
        sta (A4),y
        dey
        bne -
+       lda (A1),y
        sta (A4),y
        pla
        tay
        sec
        adc A1
        sta A1
        bcc +
        inc A1+1
+       tya
        sec
        adc A4
        sta A4
        bcc +
        inc A4+1
+       sta RAMRD_MAIN
        plp
        bpl +
        sta RAMRD_AUX
+       sta RAMWRT_MAIN
        plp
        bpl +
        sta RAMWRT_AUX
+       pla
        tay
        pla
        rts

; XFER: jumps to the address at XFER_TO, in auxiliary memory if carry is set, with the
; auxiliary zero page and stack if overflow is set. Keeps A, X and Y.
.transfer
        pha
        sta RAMWRT_MAIN
        bcc +
        sta RAMWRT_AUX
+       lda XFER_TO+1           ; read from the old bank, written to the new
        sta XFER_TO+1
        lda XFER_TO
        sta XFER_TO
        sta RAMRD_MAIN
        bcc +
        sta RAMRD_AUX
+       pla
        bvs +
        sta ZP_MAIN
        jmp (XFER_TO)
+       sta ZP_AUX
        jmp (XFER_TO)

!if IS_65C02 {
interrupt_return jmp leave_interrupt
        +at $C3FA
interrupt_entry  jmp enter_interrupt
}
        !if * > $C400 { !error "slot 3's page is full" }
