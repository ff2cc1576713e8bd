; Where the kernel keeps things.

GLOBAL_PAGE     = $BF00
KERNEL          = $D000
KERNEL_PAGES    = 31
COMMON_RAM      = $E000         ; visible from either bank
SELECTOR        = $1000
SELECTOR_HOME   = $D100
SELECTOR_PAGES  = 3             ; what QUIT copies, for any selector
OUR_SELECTOR_PAGES = 2
RAM_MARK        = $FFF8         ; differs from the ROM's byte, to tell which is switched in

; Zero page, saved and restored around each call. A driver's arguments lie in the middle.
ZERO_PAGE       = $40
ZERO_PAGE_SIZE  = 14
list            = $40           ; the caller's parameters
fs_buf          = $48
fs_ent          = $4A
fs_mem          = $4C
HANDLER_SCRATCH = $FA           ; to $FF: interrupt handlers may use these
HANDLER_SCRATCH_SIZE = 6

FS_BUFFERS      = 5
FS_FILES        = 8
FS_DEVICES      = 16            ; a device is a unit number / 16
FS_PATH_MAX     = 64
FS_BUFFER_BASE  = $EF00
FS_SPARE_BUFFER = $F900

GCR_BUFFER      = $FB00
GCR_SLOT        = $60
gcr_data        = DRIVER_BUFFER
gcr_address     = GCR_BUFFER + 344      ; 4
gcr_sum         = gcr_address + 4
seek_slot       = gcr_sum + 1
seek_at         = seek_slot + 1
seek_to         = seek_at + 1
floppy_track    = seek_to + 1
floppy_sector   = floppy_track + 1
floppy_retries  = floppy_sector + 1
floppy_resets   = floppy_retries + 1
floppy_unit     = floppy_resets + 1     ; the drive used last
floppy_heads    = floppy_unit + 1       ; half-tracks, by device
unclaimed       = floppy_heads + FS_DEVICES ; interrupts in a row that no handler wanted
saved_zero_page = unclaimed + 1
caller_bank     = saved_zero_page + ZERO_PAGE_SIZE
caller_status   = caller_bank + 1
first_page      = caller_status + 1     ; a range of the memory map
last_page       = first_page + 1
on_line_at      = last_page + 1
card_page       = on_line_at + 1        ; the ROM of our own block card, or 0
FS_VARIABLES    = card_page + 1
