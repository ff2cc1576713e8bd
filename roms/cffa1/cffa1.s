; Firmware for the CFFA1, the Apple 1's CompactFlash card: a block driver, the card's
; whole-file API and a menu, over the file-system core that the ProDOS kernel uses.
; It also answers ProDOS's own calls, so that PLASMA has the same files everywhere.

!source "roms/inc/layout.inc"
!source "roms/inc/keys.inc"
!source "roms/inc/apple1.inc"
!source "sysfiles/kernel/prodos/system.inc"

ATA             = $AFF8
ROM_END         = $AFE0
RAM             = $8000         ; the top 4K of the card's RAM is ours
RAM_END         = $9000
BASIC_WARM      = $E2B3

; Zero page, saved and restored around each call. The driver's arguments lie within it.
ZERO_PAGE       = $40
ZERO_PAGE_SIZE  = 14
list            = $40
fs_buf          = $48
fs_ent          = $4A
fs_mem          = $4C

FS_BUFFERS      = 4
FS_FILES        = 8
FS_DEVICES      = 1
FS_PATH_MAX     = 64
FS_BUFFER_BASE  = RAM + 512
FS_SPARE_BUFFER = FS_BUFFER_BASE + FS_BUFFERS * 512

block_buffer    = RAM           ; the directory being listed, or a block being made
ready_mark      = FS_SPARE_BUFFER + 512 ; 4: see enter_firmware
saved_zero_page = ready_mark + 4
caller_x        = saved_zero_page + ZERO_PAGE_SIZE
caller_y        = caller_x + 1
caller_a        = caller_y + 1
listed_entry    = caller_a + 1  ; in block_buffer, from 0
listed_blocks   = listed_entry + 1
blocks_left     = listed_blocks + 1     ; 2: still to be marked free by a format
terse           = blocks_left + 2
typed           = terse + 1             ; a length, then text
typed_before    = typed + FS_PATH_MAX + 1
FS_VARIABLES    = typed_before + FS_PATH_MAX + 1

!source "sysfiles/kernel/fs/state.inc"

; The Apple 1 has no clock, file levels or backup program, so these stay zero.
fs_now          = FS_VARIABLES_END      ; 4
fs_level        = fs_now + 4
backup_done     = fs_level + 1
prefix_is_set   = backup_done + 1
VARIABLES_END   = prefix_is_set + 1

!if VARIABLES_END > RAM_END { !error "the variables do not fit" }

        * = CFFA1_MENU
        jmp menu_then_monitor
        +here CFFA1_MENU_TO_BASIC
        jmp menu_then_basic
        +here CFFA1_MENU_CALL
        jmp menu
        +here CFFA1_DRIVER
        jmp driver
        +here CFFA1_API
        jmp api
        +here CFFA1_MLI
        jmp mli

!source "roms/cffa1/driver.s"
!source "roms/cffa1/mli.s"
!source "roms/cffa1/api.s"
!source "roms/cffa1/format.s"
!source "roms/cffa1/menu.s"
!source "sysfiles/kernel/fs/fs.s"
!source "sysfiles/kernel/prodos/decode.s"
!source "sysfiles/kernel/prodos/calls.s"

        +at CFFA1_MLI_ID
        !text "MLI"
        +at CFFA1_ID
        !byte $CF, $FA, API_OLDEST, API_VERSION
        +here ROM_END
