; Setting up the machine and loading the interpreter.

OPCODE_RTI      = $40
OPCODE_JMP      = $4C
MOST_BANKS      = 15
INTERPRETER_ID  = 1

start
        lda #$7F
        sta VIA_D+VIA_ENABLE
        sta VIA_E+VIA_ENABLE
        sta VIA_D+VIA_FLAGS
        sta VIA_E+VIA_FLAGS
        lda #OPCODE_RTI
        sta NMI_JUMP
        lda #OPCODE_JMP
        sta IRQ_JUMP
        ldx #1
@vector lda @vectors,x
        sta CPU_NMI,x
        lda @vectors+2,x
        sta CPU_IRQ,x
        sta IRQ_JUMP+1,x
        dex
        bpl @vector
        ldx #$1F
@rom    lda ROM_ZERO_PAGE+ROM_VARIABLES,x
        sta ROM_VARIABLES,x
        dex
        bpl @rom
        stx last_floppy
        lda rom_slot
        cmp #FLOPPY_SLOT
        beq @banks
        lda #FIRST_CARD_DRIVE
        sta boot_device
@banks  jsr count_banks
        jsr fs_init
        jsr console_init
        jmp restart
@vectors
        !word NMI_JUMP, interrupt

; Out: top_bank. A missing bank reads as nothing or repeats a lower one, which is marked later.
count_banks
        ldx #MOST_BANKS-1
@mark   stx BANK_REGISTER
        stx BANK_WINDOW_END-1
        dex
        bpl @mark
@check  stx top_bank
        inx
        stx BANK_REGISTER
        cpx #MOST_BANKS
        beq @done
        cpx BANK_WINDOW_END-1
        beq @check
@done   rts

; TERMINATE closes everything and starts the interpreter afresh.
terminate
        lda #1
        sta fs_level
        +fs_try close_all
restart
        sei
        ldx #$FF
        txs
        lda top_bank
        sta BANK_REGISTER
        lda #1
        sta fs_level
        +fs_try load_interpreter
        bcs no_interpreter
        +copy_word wanted, call_address
        lda #0
        tax
@clear  sta USER_X_BYTES,x
        inx
        bne @clear
        lda #ENV_INTERPRETER
        sta ENVIRONMENT
        lda #USER_ZERO_PAGE
        sta ZERO_PAGE_REGISTER
        cli
        jmp (call_address)

no_interpreter
        jsr console_open
        lda #<@message
        ldx #>@message
        ldy #@end - @message
        jsr kernel_bytes
        jsr console_write
        cli
@stop   jmp @stop
@message
        !text "THIS DISK WILL NOT BOOT: SOS.INTERP IS MISSING OR DAMAGED", 13, 10
@end

; Sets the prefix to the boot volume and loads its interpreter. Out: wanted = its address.
load_interpreter
        lda #0
        ldx #SEGMENTS-1
@free   sta segment_used,x
        dex
        bpl @free
        sta name
        sta length
        ldx boot_device
        jsr volume_path
        jsr fs_store_prefix
        lda #<interpreter_name
        ldx #>interpreter_name
        jsr kernel_bytes
        jsr fs_set_path
        lda #MAY_READ
        jsr fs_open
        ldy #10
        jsr read_record
        ldx #7
@label  lda record,x
        cmp interpreter_label,x
        bne @damaged
        dex
        bpl @label
        clc                     ; pass over the optional header
        lda record+8
        adc #10
        sta fs_position
        lda record+9
        adc #0
        sta fs_position+1
        lda #0
        sta fs_position+2
        jsr fs_set_mark
        ldy #4
        jsr read_record
        +copy_word record, wanted
        cmp #>BANK_WINDOW
        bcc @damaged
        +copy_word record, fs_mem
        +copy_word record+2, fs_count
        jsr fs_read             ; which refuses to pass USER_END
        jsr fs_close
        lda wanted+1
        cmp #>BANK_WINDOW_END
        bcs @done
        ldx top_bank
        jsr page_number
        sta base
        stx base+1
        jsr highest_limit
        lda #INTERPRETER_ID
        jmp new_segment
@done   rts
@damaged
        +fs_fail ERR_STORAGE_TYPE

; Reads Y bytes of the selected file to record.
read_record
        lda #<record
        ldx #>record
        jsr kernel_bytes
        jmp fs_read

interpreter_name
        !byte 10
        !text "SOS.INTERP"
interpreter_label
        !text "SOS NTRP"
