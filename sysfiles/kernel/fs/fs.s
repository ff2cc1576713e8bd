; The ProDOS file system, shared by the MLI, the SOS calls and the CFFA1 API. It runs from ROM.
;
; A front door defines these, then includes state.inc, and this file where it wants the code:
;
;   fs_buf, fs_ent, fs_mem  zero-page pointers, needed only during a call. fs_mem points into the
;                           caller's memory, which the core reaches in no other way
;   FS_VARIABLES            RAM up to FS_VARIABLES_END, kept between calls
;   FS_BUFFER_BASE          page-aligned RAM up to FS_BUFFERS_END, kept between calls
;   FS_SPARE_BUFFER         512 page-aligned bytes, for checking which disk is in a drive
;   FS_BUFFERS, FS_FILES    cached blocks (4 or more); open files (8 at most)
;   FS_DEVICES, FS_PATH_MAX devices, numbered from 0; the longest path or prefix (127 at most)
;   fs_level, fs_now        the level for new files; the date and time, as in an entry
;
; It also provides these hooks, which may destroy A, X and Y and may leave through fs_fail:
;
;   fs_block_io     A = BLOCK_READ or BLOCK_WRITE, X = fs_buf or fs_mem (the pointer's address),
;                   fs_device, fs_block. Keeps all those. Out: carry set and A = error
;   fs_media_state  Out: A = MEDIA_UNCHANGED, MEDIA_SHARED or MEDIA_UNKNOWN for fs_device
;   fs_nth_device   X = 0, 1, ... Out: A = the device to search in that turn, or carry set
;   fs_read_clock   brings fs_now up to date
;   fs_check_memory fs_count bytes are about to be read into fs_mem
;   fs_mem_moved    fs_mem has been advanced by at most 512
;   fs_on_close     the file in file_ref is being closed
;
; Call fs_init once. Every other routine must run inside fs_try: on an error it does not return
; but unwinds to the nearest fs_try. Routines destroy A, X and Y unless they say otherwise.

; Forgets everything: no prefix, no open file, an empty cache.
fs_init
        lda #<FS_VARIABLES
        sta fs_ent
        lda #>FS_VARIABLES
        sta fs_ent+1
        ldx #>(FS_VARIABLES_END - FS_VARIABLES)
        ldy #<(FS_VARIABLES_END - FS_VARIABLES)
        txa
        clc
        adc fs_ent+1
        sta fs_ent+1
        lda #0
        cpy #0
        beq @page
@clear  dey
        sta (fs_ent),y
        bne @clear
@page   dec fs_ent+1
        dex
        bpl @clear
        ldx #FS_BUFFERS-1
@slot   txa
        sta cache_order,x
        dec cache_device,x      ; NO_DEVICE
        dex
        bpl @slot
        rts

; Runs the routine at Y (high), A (low), passing X on.
; Out: carry clear and A = 0, or carry set and A = the error that it failed with.
fs_try
        sta fs_vector
        sty fs_vector+1
        lda catch_stack
        pha
        txa
        tsx
        stx catch_stack
        tax
        jsr call_vector
        lda #0
; Leaves the nearest fs_try with the error in A.
fs_fail
        ldx catch_stack
        txs
        tay
        pla
        sta catch_stack
        tya
        cmp #1
        rts

call_vector
        jmp (fs_vector)

!source "sysfiles/kernel/fs/cache.s"
!source "sysfiles/kernel/fs/volume.s"
!source "sysfiles/kernel/fs/bitmap.s"
!source "sysfiles/kernel/fs/path.s"
!source "sysfiles/kernel/fs/lookup.s"
!source "sysfiles/kernel/fs/directory.s"
!source "sysfiles/kernel/fs/open.s"
!source "sysfiles/kernel/fs/index.s"
!source "sysfiles/kernel/fs/transfer.s"
