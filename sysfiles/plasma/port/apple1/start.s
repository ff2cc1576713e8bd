; Start-up on the Apple 1. It lies in the heap, and runs once.
!zone apple1_start

; Make the routine .old go to .new.
!macro replace .old, .new {
        stx .old
        +set .old+1, .new
}

start_up
        cld
        +set entry+1, on_restart
        ldx #.signature_end-.signature
-       lda CFFA1_MLI_ID-1,x
        cmp .signature-1,x
        bne .original_firmware
        dex
        bne -
        ldx #JMP_OPCODE
        +replace MLI, CFFA1_MLI
        jmp .go_on
.original_firmware
        ldx #JMP_OPCODE
        +replace os_open, blocks_open
        +replace os_read, blocks_read
        +replace os_load, blocks_load
        +replace os_get_prefix, blocks_get_prefix
        +set heap, HEAP_AFTER_BLOCKS
.go_on  jsr reset_shell
        jsr print_return
        jsr find_libraries
        jmp greet

.signature
        !text "MLI"
.signature_end
machine_name
        !text 1, "1"
