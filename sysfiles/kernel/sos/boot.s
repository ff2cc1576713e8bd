; Block 0 of an Apple /// volume: loads SOS.KERNEL at $1E00, running on into the highest of the
; first seven banks, and starts it.

!source "sysfiles/kernel/fs/format.inc"
!source "sysfiles/kernel/sos/system.inc"

entry           = $E0           ; 2
blocks_left     = $E2
index_at        = $E3

DIRECTORY_BUFFER = $A400
INDEX_BUFFER    = $0C00
OPCODE_RTI      = $40
HIGHEST_BANK    = 6

* = $A000
        sei
        cld
        lda #OPCODE_RTI
        sta NMI_JUMP
        ldx #HIGHEST_BANK + 1
@bank   dex
        stx BANK_REGISTER
        stx BANK_WINDOW
        cpx BANK_WINDOW
        bne @bank

        lda #ROOT_BLOCK
        ldx #0
@block  ldy #>DIRECTORY_BUFFER
        sty entry+1
        jsr read_block
        lda #DIR_FIRST_ENTRY
@entry  sta entry
        ldy #kernel_name_end - kernel_name - 1
@letter lda (entry),y
        cmp kernel_name,y
        bne @next
        dey
        bpl @letter
        bmi load_kernel
@next   lda entry
        clc
        adc #ENTRY_SIZE
        bcc @same_page
        inc entry+1
@same_page
        cmp #<(DIR_FIRST_ENTRY + ENTRIES_PER_BLOCK * ENTRY_SIZE)
        bne @entry
        lda DIRECTORY_BUFFER+DIR_NEXT
        ldx DIRECTORY_BUFFER+DIR_NEXT+1
        bne @block
        tay
        bne @block
        ldx #no_kernel - messages
        jmp give_up

load_kernel
        ldy #ENTRY_EOF          ; blocks after the first = (length - 1) / 512
        lda (entry),y
        cmp #1
        iny
        lda (entry),y
        sbc #0
        lsr
        sta blocks_left
        ldy #ENTRY_KEY+1
        lda (entry),y
        tax
        dey
        lda (entry),y
        ldy #>INDEX_BUFFER
        jsr read_block
        lda #0
        sta index_at
        sta entry
@block  lda index_at
        tax
        asl
        adc #>KERNEL_FILE
        tay
        lda INDEX_BUFFER,x
        ora INDEX_BUFFER+256,x
        beq @hole
        lda INDEX_BUFFER,x
        pha
        lda INDEX_BUFFER+256,x
        tax
        pla
        jsr read_block
@next   inc index_at
        dec blocks_left
        bpl @block
        clc
        lda KERNEL_FILE+8
        adc #<(KERNEL_FILE + KERNEL_HEADER)
        sta entry
        lda KERNEL_FILE+9
        adc #>(KERNEL_FILE + KERNEL_HEADER)
        sta entry+1
        jmp (entry)
@hole   sty entry+1
        tay
@clear  sta (entry),y
        inc entry+1
        sta (entry),y
        dec entry+1
        iny
        bne @clear
        beq @next

; Reads block X (high), A (low) to page Y.
read_block
        sty rom_buffer+1
        ldy #0
        sty rom_buffer
        jsr ROM_BLOCK_IO
        bcs @failed
        rts
@failed ldx #unreadable - messages
; Shows the message at offset X on the bottom line and stops.
give_up
        ldy #0
@letter lda messages,x
@stop   beq @stop
        ora #$80
        sta TEXT_PAGE+$3D0,y
        inx
        iny
        bne @letter

kernel_name
        !byte SAPLING * 16 + 10
        !text "SOS.KERNEL"
kernel_name_end

messages
no_kernel
        !text "THIS DISK WILL NOT BOOT: NO SOS.KERNEL", 0
unreadable
        !text "THIS DISK WILL NOT BOOT: READ ERROR", 0

!if * > $A200 { !error "the boot block is too long" }
        !fill $A200 - *, 0
