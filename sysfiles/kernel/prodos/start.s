; Installs the kernel and starts the boot volume's first system program. Entered with the boot
; unit in $43.

pointer         = $06           ; 2

; Copies .pages whole pages, all in one loop.
!macro copy_pages .from, .to, .pages {
        ldx #0
.byte   !for .page, 0, .pages - 1 {
                lda .from + .page * 256,x
                sta .to + .page * 256,x
        }
        inx
        beq .done
        jmp .byte
.done
}

; The kernel's first page shares a block with the global page; the rest are whole blocks.
        jmp start
        !word KERNEL_MARK
        !byte (>kernel_image) + 1, (>KERNEL) + 1
!if * != HEADER_TO + 1 { !error "the header is out of step" }

start
        cld
        ldx #$FF
        txs
        lda DRIVER_UNIT
        and #DRIVE_2 | SLOT_BITS
        sta boot_unit
        bit CARD_ROM
        ldx #0
@page_1 lda global_image,x
        sta GLOBAL_PAGE,x
        !for .page, 0, OUR_SELECTOR_PAGES - 1 {
                lda selector_image + .page * 256,x
                sta SELECTOR + .page * 256,x
        }
        inx
        bne @page_1
        jsr plain_screen
        jsr identify_machine
        jsr install
        jsr probe_slots
        jmp start_first_program

; Fills the language card, and leaves the kernel switched in.
install
        lda RAM_MARK
        eor #$FF
        sta ram_mark_value
        ldx CPU_IRQ
        ldy CPU_IRQ+1
        bit CARD_BANK_2
        bit CARD_BANK_2
        sta RAM_MARK
        cmp RAM_MARK
        beq @card
        jmp no_language_card
@card   cpy #>KERNEL            ; a handler below the card copes with any bank
        bcc @vectors
        ldx #<irq_from_card
        ldy #>irq_from_card
@vectors
        stx CPU_IRQ
        sty CPU_IRQ+1
        ldx #1
@vector lda @card_vectors,x
        sta CPU_NMI,x
        lda @card_vectors+2,x
        sta CPU_RESET,x
        lda @rom_vector,x
        sta IRQ_VECTOR,x
        dex
        bpl @vector
        +copy_pages SELECTOR, SELECTOR_HOME, OUR_SELECTOR_PAGES
        bit CARD_BANK_1
        +copy_pages kernel_image, KERNEL, 1
        lda HEADER_FROM
        bne @copy
        jmp @placed
@copy   +copy_pages kernel_image + 256, KERNEL + 256, KERNEL_PAGES - 1
@placed txa
@clear  sta gcr_address,x
        inx
        cpx #FS_VARIABLES - gcr_address
        bne @clear
        ldx #transfer_end - card_take_block
@loop   lda transfer_image-1,x
        sta card_take_block-1,x
        dex
        bne @loop
        jmp fs_init
@card_vectors
        !word NMI_JUMP, reset_to_rom
@rom_vector
        !word irq_from_rom

no_language_card
        ldx #0
@letter lda @message,x
        beq @wait
        ora #$80
        jsr COUT
        inx
        bne @letter
@wait   jsr RDKEY
        jmp @wait
@message
        !text "PLASMA NEEDS 64K. THIS MACHINE HAS 48K.", 13, 0

; Sets the prefix to the boot volume and starts the first file there that is a system program
; with a name ending in ".SYSTEM".
start_first_program
        jsr card_bank_1
        +fs_try find_first_program
        bit CARD_ROM
        bcc @read
        cmp #ERR_NO_FILE
        beq @none
        jmp cannot_start
@read   jmp start_program
@none   ldx #no_program - texts
        jmp complain

; Reads the directory through the cache, where OPEN will find it: a floppy's takes a whole
; revolution to read again. Out: SYSTEM_PATH.
find_first_program
        lda boot_unit
        jsr device_of_unit
        sta fs_device
        jsr fs_remount
        jsr append_name
        jsr set_boot_prefix
        lda #ROOT_BLOCK
        ldx #0
        jsr chain_start
@block  ldx #0
@entry  stx entry_number
        jsr point_at_entry
        jsr is_system_program
        beq append_name
        ldx entry_number
        inx
        cpx #ENTRIES_PER_BLOCK
        bcc @entry
        jsr chain_next
        bcc @block
        +fs_fail ERR_NO_FILE

; Out: Z set if the entry at fs_ent is one to start.
is_system_program
        ldy #ENTRY_TYPE
        lda (fs_ent),y
        cmp #TYPE_SYSTEM
        bne @done
        ldy #0
        lda (fs_ent),y
        cmp #SEEDLING * 16
        bcc @done
        and #NAME_MAX
        tay
        ldx #@end - @suffix
@letter lda (fs_ent),y
        cmp @suffix-1,x
        bne @done
        dey
        dex
        bne @letter
@done   rts
@suffix !text ".SYSTEM"
@end

; Adds a slash and the name of the entry at fs_ent to SYSTEM_PATH.
append_name
        ldy #0
        lda (fs_ent),y
        and #NAME_MAX
        sta name_left
        ldx path_length
        lda #'/'
@letter inx
        sta SYSTEM_PATH,x
        iny
        lda (fs_ent),y
        dec name_left
        bpl @letter
        stx SYSTEM_PATH
        stx path_length
        rts

; Makes the volume at SYSTEM_PATH the prefix. It has just been read, so there is nothing to check.
set_boot_prefix
        ldx SYSTEM_PATH
        inx
        stx fs_prefix
        stx prefix_is_set
        lda #'/'
@letter sta fs_prefix,x
        lda SYSTEM_PATH-1,x
        dex
        bne @letter
        rts

boot_unit
        !byte 0
path_length
        !byte 0
name_left
        !byte 0
