; The CFFA1 API: whole files, with their arguments in the zero page. A name may be a path.

!zone api

API_OLDEST      = 1
API_VERSION     = 2
API_FIRST_FILE_CALL = $10
API_OPEN_DIRECTORY = $10
API_NEXT_ENTRY  = $12
API_FIND        = $14
API_WRITE       = $20
API_READ        = $22
API_RENAME      = $28
API_DELETE      = $2A
API_NEW_DIRECTORY = $2C
API_FORMAT      = $2E
API_LIMIT       = $30
ERR_UNASSIGNED  = $FF
FULL_ACCESS     = MAY_READ | MAY_WRITE | MAY_RENAME | MAY_DESTROY

; Performs function X. Returns carry clear and A = 0, or carry set and an error in A.
api     sta caller_a
        sty caller_y
        txa
        beq .version
        cpx #2
        beq .menu
        cpx #4
        beq .print_error
        lsr
        lda #ERR_BAD_CALL
        bcs .done
        cpx #API_LIMIT
        bcs .done
        lda #ERR_UNASSIGNED
        cpx #API_FIRST_FILE_CALL
        bcc .refuse
        lda .functions - API_FIRST_FILE_CALL,x
        ldy .functions - API_FIRST_FILE_CALL + 1,x
        jmp enter_firmware
.refuse sec
.done   rts

.version
        ldx #API_VERSION
        ldy #API_OLDEST
        bne .succeed
.menu   jsr menu
        jmp .succeed
.print_error
        lda caller_a
        jsr print_result
.succeed
        lda #0
        clc
        rts

; $24 and $26 are for Apple's BASIC, whose file format this firmware does not know.
.functions
        !word .open_directory, .next_entry, .find, .unassigned
        !word .unassigned, .unassigned, .unassigned, .unassigned
        !word .write, .read, .unassigned, .unassigned
        !word .rename, .delete, .new_directory, format_card
        !if * - .functions != API_LIMIT - API_FIRST_FILE_CALL { !error "a function is missing" }

.unassigned
        +fs_fail ERR_UNASSIGNED

; Takes the path at API_NAME.
take_name
        ldx #API_NAME
.take_path
        lda 0,x
        sta fs_mem
        lda 1,x
        sta fs_mem+1
        jmp fs_set_path

.find   jsr take_name
        jsr fs_find
        lda #<fs_entry
        ldx #>fs_entry
        sta API_ENTRY
        stx API_ENTRY+1
        rts

.open_directory
        lda prefix_is_set
        bne +
        jsr go_to_root          ; for its reason for failing
+       lda #<fs_prefix
        sta fs_mem
        lda #>fs_prefix
        sta fs_mem+1
        jsr fs_set_path
        jsr fs_find
        lda #0
        sta listed_blocks
        lda fs_entry + ENTRY_KEY
        ldx fs_entry + ENTRY_KEY + 1
; Reads block X (high), A (low) of a directory, and points API_ENTRY at its first entry.
.list_block
        sta fs_block
        stx fs_block+1
        lda #BLOCK_READ
        jsr block_buffer_io
        lda #0
        sta listed_entry
.point  lda #<(block_buffer + DIR_FIRST_ENTRY)
        ldy #>(block_buffer + DIR_FIRST_ENTRY)
        ldx listed_entry
-       dex
        bmi +
        clc
        adc #ENTRY_SIZE
        bcc -
        iny
        bne -
+       sta API_ENTRY
        sty API_ENTRY+1
        rts

; Points API_ENTRY at the next file, or fails with ERR_NO_FILE after the last.
.next_entry
        ldx listed_entry
        inx
        cpx #ENTRIES_PER_BLOCK
        bcs .next_block
        stx listed_entry
        jsr .point
.check  ldy #0
        lda (API_ENTRY),y
        and #$F0
        beq .next_entry
        rts
.next_block
        lda block_buffer + DIR_NEXT
        ora block_buffer + DIR_NEXT + 1
        bne +
        +fs_fail ERR_NO_FILE
+       inc listed_blocks
        bne +
        +fs_fail ERR_BAD_DIRECTORY      ; the links go round in a circle
+       lda block_buffer + DIR_NEXT
        ldx block_buffer + DIR_NEXT + 1
        jsr .list_block
        jmp .check

; Reads or writes, as A says, fs_block in block_buffer.
block_buffer_io
        ldx #<block_buffer
        stx fs_mem
        ldx #>block_buffer
        stx fs_mem+1
        ldx #fs_mem
        jmp device_io

.read   jsr .find
        lda fs_entry + ENTRY_EOF + 2
        bne .wrong_kind
        lda fs_entry
        cmp #(TREE + 1) * 16
        bcs .wrong_kind
        +copy_word fs_entry + ENTRY_EOF, API_SIZE
        lda #MAY_READ
        jsr fs_open
        jsr .take_range
        lda API_ADDRESS
        ora API_ADDRESS+1
        bne +
        +copy_word fs_entry + ENTRY_AUX, fs_mem
+       +fs_try fs_read
; Closes the file, then fails with the error in A if there is one.
.close  pha
        +fs_try fs_close
        tax
        pla
        bne +
        txa
        bne +
        rts
.wrong_kind
        lda #ERR_STORAGE_TYPE
+       jmp fs_fail

.take_range
        +copy_word API_ADDRESS, fs_mem
        +copy_word API_SIZE, fs_count
        rts

; An old file is written over, so that it keeps its blocks if the card is nearly full.
.write  lda #SEEDLING
        ldx API_TYPE
        jsr .describe_new
        +fs_try fs_create
        bcc +
        cmp #ERR_DUPLICATE
        beq +
        jmp fs_fail
+       jsr take_name
        lda #MAY_WRITE
        jsr fs_open
        +fs_try .fill
        jsr .close
        jsr .find
        lda API_TYPE
        sta fs_entry + ENTRY_TYPE
        +copy_word API_AUX, fs_entry + ENTRY_AUX
        jmp fs_set_info

.fill   jsr .take_range
        jsr fs_write
        +copy_word API_SIZE, fs_position
        lda #0
        sta fs_position+2
        jmp fs_set_eof

.new_directory
        lda #DIRECTORY
        ldx #TYPE_DIRECTORY
        jsr .describe_new
        jmp fs_create

; Gets ready to create API_NAME with storage type A and file type X.
.describe_new
        sta fs_new_storage
        stx fs_new_type
        lda #FULL_ACCESS
        sta fs_new_access
        lda #0
        sta fs_new_aux
        sta fs_new_aux+1
        sta fs_new_created
        sta fs_new_created+1
        jmp take_name

.rename ldx #API_OLD_NAME
        jsr .take_path
        jsr fs_rename_from
        jsr take_name
        jmp fs_rename_to

.delete jsr take_name
        jmp fs_destroy
