; Where the kernel keeps things. All of it is in the system bank.

KERNEL          = $D000
KERNEL_LIMIT    = $FFC0
ROM_START       = $F000

; Zero page $18
list            = $10           ; the caller's parameters
fs_buf          = $12
fs_ent          = $14
fs_mem          = $16
mem_x_byte      = KERNEL_X_BYTES + fs_mem + 1
io_x_byte       = KERNEL_X_BYTES + rom_pointer + 1
CONSOLE_ZERO_PAGE = $20         ; to $3F
fs_now          = $40           ; 4
fs_level        = $44
fence           = $45
boot_device     = $46
first_device    = $47           ; where a search for a volume starts
last_floppy     = $48
top_bank        = $49
length          = $4A           ; of an option list
device          = $4B           ; from 0
wanted          = $4C           ; 4: a value being worked on
base            = $50           ; 2: a range of pages, counted from the start of bank 0
limit           = $52           ; 2
pages           = $54           ; 2
search_mode     = $56
segment         = $57
saved_y         = $58
year_part       = saved_y + 1

; Written on the way in, while the upper memory is still read-only.
call_address    = $1700         ; 2
call_status     = $1702

FS_BUFFERS      = 4
FS_FILES        = 8
FS_DEVICES      = 8
FIRST_CARD_DRIVE = 4           ; the floppy drives come first
FS_PATH_MAX     = 127
FS_BUFFER_BASE  = $0C00
FS_SPARE_BUFFER = $1C00

SEGMENTS        = 32
CONSOLE_REFS    = 4
name            = $1500         ; a path or device name being taken apart; then the path made of it
full_name       = $1580
segment_used    = $1710         ; tables by segment number - 1
segment_id      = segment_used + SEGMENTS
base_low        = segment_id + SEGMENTS
base_high       = base_low + SEGMENTS
limit_low       = base_high + SEGMENTS
limit_high      = limit_low + SEGMENTS
console_levels  = limit_high + SEGMENTS ; by reference number; 0 if not open
record          = console_levels + CONSOLE_REFS ; 18: an option list being read or written
FS_VARIABLES    = USER_END
CONSOLE_RAM     = $BC00         ; to $BFFF
