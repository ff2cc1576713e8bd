; Gets back to the prompt after a program ends or crashes.
!zone apple1_recovery

.BRK_ENTRY = $00

os_cleanup
        jsr close_all_files
set_brk_handler
        lda #JMP_OPCODE
        sta .BRK_ENTRY
        +set .BRK_ENTRY+1, .on_break
        rts

.on_break
        cld
        pla
        pla
        sec
        sbc #2
        tax
        pla
        sbc #0
        tay
        txa
        jmp watch_crash

; The user has typed 280R in the monitor.
on_restart
        cld
        jsr print_return
        jmp recover
