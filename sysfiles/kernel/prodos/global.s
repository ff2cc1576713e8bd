; The global page: the kernel's published variables, and the code that switches the language card.

!macro at .address {
        !if * > .address { !error "the global page is out of step" }
        !fill .address - *, 0
}

mli             jmp enter_kernel
                jmp quit_from_outside
read_clock      rts                     ; a JMP when there is a clock
                !word clock_driver
                jmp driver_error
                jmp fatal_from_outside
last_error      !byte 0

                +at $BF10
drivers         !for .device, 1, FS_DEVICES { !word no_device }
last_unit       !byte 0
last_device     !byte $FF               ; the index of the last of the units
units           !fill 14, 0             ; searched from last to first

                +at $BF40
; The CPU's vectors lead here while the card is switched in.
reset_to_rom    bit CARD_ROM
                jmp (CPU_RESET)
break_to_rom    bit CARD_ROM
                jmp (CPU_IRQ)
start_selector  bit CARD_ROM
                jmp SELECTOR
driver_error    sta last_error
                sec
                rts

                +at $BF58
MEMORY_MAP_SIZE = 24
memory_map      !byte %11000000         ; a set bit is a page in use: 0, 1
                !fill MEMORY_MAP_SIZE - 2, 0
                !byte %00000001         ; and this one
file_buffers    !fill 2 * FS_FILES, 0
HANDLERS        = 4
handlers        !fill 2 * HANDLERS, 0
interrupted     !fill 8, 0              ; A, X, Y, S, P, card state, address

                +at $BF90
fs_now          !fill 4, 0
fs_level        !byte 0
backup_done     !byte 0                 ; NEEDS_BACKUP here lets SET_FILE_INFO clear that bit
                +at $BF98
machine_id      !byte 0
slots_with_rom  !byte 0
prefix_is_set   !byte 0
mli_active      !byte 0
mli_return      !word 0
caller_x        !byte 0
caller_y        !byte 0

                +at $BFA0
; Switches the kernel in. Out: X = the switch that undoes it. Keeps Y.
; The II has no way to read the card's state, so this looks at what is visible.
card_in         ldx #CARD_ROM - CARD_SWITCHES
                lda RAM_MARK
ram_mark_value  = * + 1
                cmp #0
                bne card_bank_1
                inx                     ; CARD_BANK_2
                lda KERNEL
                bit CARD_BANK_2
                cmp KERNEL
                beq card_bank_1
                ldx #CARD_BANK_1 - CARD_SWITCHES
card_bank_1     bit CARD_BANK_1
                bit CARD_BANK_1
                rts

enter_kernel    php
                sei
                stx caller_x
                jsr card_in
                jmp dispatch

; The ROM's interrupt handler leads here.
irq_from_rom    lda MONITOR_A
                pha
                txa
                pha
irq_saved       jsr card_in
                jsr serve_interrupt
; Restores the card from X, pulls X and A, and returns as from an interrupt.
leave_kernel    lda CARD_SWITCHES,x
                lda CARD_SWITCHES,x
                pla
                tax
                pla
                rti

quit_from_outside
                jsr card_bank_1
                jmp quit
fatal_from_outside
                jsr card_bank_1
                jmp fatal

                +at $BFFC
                !byte 0, 0              ; the running interpreter's versions
                !byte 0                 ; the oldest kernel that this one stands in for
                !byte 8                 ; its own version: what ProDOS 8 1.9 gives
