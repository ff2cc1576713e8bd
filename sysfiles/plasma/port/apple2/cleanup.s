; Puts ProDOS and the vectors back as the shell needs them.
!zone apple2_cleanup

os_cleanup
        lda #0
        sta LEVEL
        jsr close_all_files
        ldx #BITMAP_SIZE-2
-       sta BITMAP,x
        dex
        bne -
        +set BRKV, on_break
        +address on_reset
        jmp set_reset_vector
