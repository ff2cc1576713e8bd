; The file-system core's variables, laid out from FS_VARIABLES. Those named fs_ and file_ are for
; front doors too. fs.s lists what a front door defines before including this file.

!source "sysfiles/kernel/fs/format.inc"

; Answers of fs_media_state.
MEDIA_UNCHANGED = $00           ; as we left it
MEDIA_SHARED    = $40           ; the same volume, but something else may have written to it
MEDIA_UNKNOWN   = $80           ; the disk may have been swapped

; Changed blocks reach the disk in this order, so that nothing on the disk ever points to a block
; that is unwritten or marked free, and no directory counts fewer files than it holds.
RANK_DATA       = 1
RANK_ALLOCATE   = 2
RANK_INDEX      = 3
RANK_MASTER     = 4
RANK_COUNT_UP   = 5
RANK_ENTRY      = 6
RANK_COUNT_DOWN = 7
RANK_FREE       = 8

; Bits of file_state.
FILE_CHANGED    = %10000000     ; its directory entry is out of date
FILE_BROKEN     = %01000000     ; changes to it were lost
FILE_WRITABLE   = %00000001     ; the disk has accepted a write

NO_DEVICE       = $FF
FULL_PATH_MAX   = 128

; --- Arguments and results
fs_vector       = FS_VARIABLES          ; 2: the routine that fs_try runs
fs_block        = fs_vector + 2         ; 2
fs_count        = fs_block + 2          ; 2: bytes wanted
fs_done         = fs_count + 2          ; 2: bytes moved
fs_position     = fs_done + 2           ; 3: a new mark or end of file
fs_total        = fs_position + 3       ; 2: blocks on the volume
fs_free         = fs_total + 2          ; 2: of which free
fs_new_access   = fs_free + 2           ; what fs_create makes
fs_new_type     = fs_new_access + 1
fs_new_aux      = fs_new_type + 1       ; 2
fs_new_storage  = fs_new_aux + 2
fs_new_created  = fs_new_storage + 1    ; 4: date and time; a date of 0 means now
fs_entry        = fs_new_created + 4    ; a copy of the entry found
fs_prefix       = fs_entry + ENTRY_SIZE ; a length, then "/VOLUME/DIRECTORY/"

; --- The place of an entry: volume, block and number. Open files hold the same five bytes.
PLACE_SIZE      = 5
fs_device       = fs_prefix + 1 + FS_PATH_MAX
volume_tag      = fs_device + 1         ; a hash of the volume's name, never 0
entry_block     = volume_tag + 1        ; 2
entry_number    = entry_block + 2       ; 0-12

; --- Looking up a path
path            = entry_number + 1      ; names, each after its length, then 0
path_at         = path + FULL_PATH_MAX + 2
dir_key         = path_at + 1           ; 2: the directory searched last
parent_place    = dir_key + 2           ; 3: block and number of that directory's own entry
unused_place    = parent_place + 3      ; 3: its first unused entry; the number is $FF if none
files_left      = unused_place + 3      ; 2
chain_length    = files_left + 2        ; 2
old_place       = chain_length + 2      ; the file being renamed
old_dir_key     = old_place + PLACE_SIZE ; 2
search_tag      = old_dir_key + 2
search_at       = search_tag + 1

; --- Working values
catch_stack     = search_at + 1
scratch         = catch_stack + 1       ; never live across a JSR
step            = scratch + 1           ; 2
direction       = step + 2              ; BLOCK_READ or BLOCK_WRITE
logical         = direction + 1         ; 2: a block's number within its file
new_block       = logical + 2           ; 2
index_block     = new_block + 2         ; 2
index_at        = index_block + 2
master_at       = index_at + 1
pointer_at      = master_at + 1
bitmap_at       = pointer_at + 1        ; 2: a byte of the bitmap
each_ref        = bitmap_at + 2
each_error      = each_ref + 1
each_action     = each_error + 1        ; 2

; --- The block cache, by slot
cache_slot      = each_action + 2       ; the one at fs_buf
flush_rank      = cache_slot + 1
flush_limit     = flush_rank + 1
flush_slot      = flush_limit + 1
cache_order     = flush_slot + 1        ; slots, most recently used first
cache_device    = cache_order + FS_BUFFERS
cache_tag       = cache_device + FS_BUFFERS
cache_low       = cache_tag + FS_BUFFERS
cache_high      = cache_low + FS_BUFFERS
cache_rank      = cache_high + FS_BUFFERS ; 0 if the disk has the same bytes

; --- The volume last seen, by device
device_tag      = cache_rank + FS_BUFFERS ; 0 if unknown
total_low       = device_tag + FS_DEVICES
total_high      = total_low + FS_DEVICES
bitmap_low      = total_high + FS_DEVICES
bitmap_high     = bitmap_low + FS_DEVICES
full_low        = bitmap_high + FS_DEVICES ; bitmap bytes known to hold no free block
full_high       = full_low + FS_DEVICES

; --- The selected file. Records of the same layout follow it, one for each reference number.
file_ref        = full_high + FS_DEVICES ; 0 if not open
file_level      = file_ref + 1
file_place      = file_level + 1
file_storage    = file_place + PLACE_SIZE
file_key        = file_storage + 1      ; 2; these three are in the entry's order
file_blocks     = file_key + 2          ; 2
file_eof        = file_blocks + 2       ; 3
file_mark       = file_eof + 3          ; 3
file_access     = file_mark + 3
file_state      = file_access + 1
file_line_mask  = file_state + 1        ; 0, or a read ends at a byte which, ANDed with this,
file_line_end   = file_line_mask + 1    ; equals this
file_logical    = file_line_end + 1     ; 2: the last block mapped
file_physical   = file_logical + 2      ; 2: and where it is; 0 if there is none
FILE_SIZE       = file_physical + 2 - file_ref
FILE_TABLE_SIZE = FILE_SIZE * (FS_FILES + 1)

FS_VARIABLES_END = file_ref + FILE_TABLE_SIZE

BLOCK_BYTES      = 512
FS_BUFFERS_END   = FS_BUFFER_BASE + FS_BUFFERS * BLOCK_BYTES

!if FILE_TABLE_SIZE > 255 { !error "too many files for an 8-bit index" }
!if <(FS_BUFFER_BASE | FS_SPARE_BUFFER) { !error "buffers must start at a page boundary" }
!if (<fs_vector) = $FF { !error "JMP (fs_vector) would wrap within its page" }

; Runs a routine and catches its failure. Passes X on. Out: carry set and A = error, or A = 0.
!macro fs_try .routine {
        lda #<.routine
        ldy #>.routine
        jsr fs_try
}

!macro fs_fail .error {
        lda #.error
        jmp fs_fail
}

!macro copy_word .from, .to {
        lda .from
        sta .to
        lda .from + 1
        sta .to + 1
}
