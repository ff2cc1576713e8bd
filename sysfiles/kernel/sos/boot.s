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

        jsr find_kernel
@block  lda index_at
        asl
        adc #>KERNEL_FILE
        tay
        jsr load_block
        bpl @block
        clc
        lda KERNEL_FILE+8
        adc #<(KERNEL_FILE + KERNEL_HEADER)
        sta entry
        lda KERNEL_FILE+9
        adc #>(KERNEL_FILE + KERNEL_HEADER)
        sta entry+1
        jmp (entry)

!source "sysfiles/kernel/boot_file.s"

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
