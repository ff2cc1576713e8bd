; Puts errors into words.
!zone errors

; Print error A and its `subject` on a line of their own.
print_error
        pha
        jsr print_fresh_line
        pla
        cmp #ERR_NEGATIVE
        beq .returned
        cmp #ERR_LIBRARY
        beq .returned
        pha
        cmp #ERR_IO             ; lower codes would pass for CMD's own
        bcc .unknown
        ora #$80
        ldx #.messages_end-.messages
-       cmp .messages-1,x
        beq .known
        dex
        bne -
.unknown
        jsr print_text
        !text "DISK ERROR $", 0
        pla
        jsr print_hex
        jmp .subject
.known  pla
-       lda .messages,x         ; more codes may share the text
        bpl +
        inx
        bne -
-       jsr print_char
        inx
+       lda .messages,x
        bpl -
.subject
        jsr print_text
        !text ": ", 0
        +load subject
        jsr print_string
        jmp print_return

.returned
        +load subject
        jsr print_string
        jsr print_text
        !text " RETURNED ", 0
        +load run_result
        jsr print_signed
        jmp print_return

; Each text follows its codes, which have bit 7 set.
.messages
        !text $80+ERR_IO, "I/O ERROR"
        !text $80+ERR_BAD_NAME, "BAD NAME"
        !text $80+ERR_NO_DEVICE, $80+ERR_OFF_LINE, $80+ERR_NO_VOLUME, "VOLUME NOT FOUND"
        !text $80+ERR_NO_DIRECTORY, $80+ERR_NO_FILE, "FILE NOT FOUND"
        !text $80+ERR_NOT_DIRECTORY, "NOT A DIRECTORY"
        !text ERR_UNDEFINED, "UNDEFINED"
        !text ERR_NO_MEMORY, "OUT OF MEMORY"
        !text ERR_NOT_MODULE, "NOT A MODULE"
        !text ERR_DAMAGED, "DAMAGED"
!if PLASMA_DIALECT = 1 {
        !text ERR_DIALECT, "2.X MODULE? TRY --PLASMA 2"
} else {
        !text ERR_DIALECT, "1.X MODULE? TRY --PLASMA 1"
        !text ERR_STACK, "ASM FOR 1.X OR 2.1, REBUILD IT"
}
        !text ERR_CIRCULAR, "CIRCULAR IMPORT"
        !text ERR_COMMAND, "UNKNOWN COMMAND"
.messages_end
        !byte $80
!if .messages_end-.messages > 255 { !error "the messages are too long for an index register" }
