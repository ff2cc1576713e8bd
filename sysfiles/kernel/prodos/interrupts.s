; Interrupts, QUIT and fatal errors: the code that must stay visible when the bank changes.

!if * < COMMON_RAM { !error "this code would vanish with bank 1" }

FATAL_UNCLAIMED = $01

alloc_interrupt
        ldy #3
        lda (list),y
        beq bad_handler
        ldx #0
@next   inx
        inx
        cpx #2 * HANDLERS + 2
        bcs @full
        lda handlers-1,x
        bne @next
        dey
        lda (list),y
        sta handlers-2,x
        iny
        lda (list),y
        sta handlers-1,x        ; last, as it is what makes the handler live
        txa
        lsr
        ldy #1
        sta (list),y
        rts
@full   +fs_fail ERR_INTERRUPTS_FULL

dealloc_interrupt
        lda (list),y
        beq bad_handler
        cmp #HANDLERS + 1
        bcs bad_handler
        asl
        tax
        lda #0
        sta handlers-1,x
        sta handlers-2,x
        rts

bad_handler
        +fs_fail ERR_RANGE

; The CPU's vector while the card is in, unless the ROM has a handler that copes with that.
irq_from_card
        pha
        txa
        pha
        tsx
        lda STACK+3,x
        and #STATUS_BREAK
        bne @break
        jmp irq_saved
@break  pla
        tax
        pla
        jmp break_to_rom

; Offers an interrupt to each handler until one returns with carry clear. Keeps X and Y.
; In: X = the card switch; the stack holds the return address, X, A and the interrupt's frame.
serve_interrupt
        cld
        sty interrupted+2
        stx interrupted+5
        tsx
        lda STACK+3,x
        sta interrupted+1
        lda STACK+4,x
        sta interrupted
        lda STACK+5,x
        sta interrupted+4
        lda STACK+6,x
        sta interrupted+6
        lda STACK+7,x
        sta interrupted+7
        stx interrupted+3
        lda C800_OWNER
        pha
        ldx #HANDLER_SCRATCH_SIZE-1
@save   lda HANDLER_SCRATCH,x
        pha
        dex
        bpl @save
@offer  inx                     ; X = the offset of a handler's high byte
        inx
        txa
        pha
        clc                     ; some handlers claim an interrupt by leaving it so
        jsr @call
        pla
        tax
        lda #0
        bcc @count
        cpx #2 * HANDLERS - 1
        bcc @offer
        lda unclaimed           ; a stray one is forgiven; a stuck line is not
        adc #0
        bcc @count
        lda #FATAL_UNCLAIMED
        bne fatal
@count  sta unclaimed
        ldx #0
@restore
        pla
        sta HANDLER_SCRATCH,x
        inx
        cpx #HANDLER_SCRATCH_SIZE
        bne @restore
        pla                     ; give the $C800 space back to the card that had it
        sta C800_OWNER
        cmp #(>SLOT_ROMS) + 1
        bcc @done
        cmp #(>SLOT_ROMS) + 8
        bcs @done
        sta @owner+2
        bit RELEASE_C800
@owner  bit SLOT_ROMS
@done   ldx interrupted+5
        ldy interrupted+2
        rts
@call   lda handlers,x
        beq @absent
        pha
        lda handlers-1,x
        pha
        php
        rti
@absent sec
        rts

; Shows fatal error A (one digit) on the top line and stops.
fatal
        sei
        and #$0F
        ora #'0' | $80
        sta TEXT_PAGE + @end - @message
        sta COLUMNS_40
        bit SHOW_TEXT
        bit SHOW_PAGE_1
        ldx #@end - @message - 1
@letter lda @message,x
        ora #$80
        sta TEXT_PAGE,x
        dex
        bpl @letter
@stop   bmi @stop
@message
        !text "RESTART: SYSTEM ERROR "
@end

; Runs whatever bank 2 holds as the program selector.
quit
        bit CARD_BANK_2
        ldx #0
        stx mli_active
@copy   !for .page, 0, SELECTOR_PAGES - 1 {
                lda SELECTOR_HOME + .page * 256,x
                sta SELECTOR + .page * 256,x
        }
        inx
        bne @copy
        jmp start_selector
