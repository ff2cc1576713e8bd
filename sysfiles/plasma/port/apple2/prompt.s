; Reads a command on a 128K Apple IIe. The line editor is kept in auxiliary memory, where /RAM's
; driver was, and is fetched only once there is a key for it.
!zone apple2_prompt

read_command
        jsr con_put
        jsr con_get
        ldx #.move_end-.move
-       ldy .move-1,x
        sty MOVE_FIRST-1,x
        dex
        bne -
        clc                     ; to main memory
        jsr AUXMOVE
        jmp edit_command

.move   !word EDITOR_HOME, EDITOR_HOME+EDITOR_SIZE-1, 0, EDITOR
.move_end
