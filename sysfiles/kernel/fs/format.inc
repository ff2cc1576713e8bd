; The ProDOS volume format, and the error codes that ProDOS, SOS and the CFFA1 have in common.

ROOT_BLOCK        = 2
DIR_PREVIOUS      = 0           ; a directory block starts with two links
DIR_NEXT          = 2
DIR_FIRST_ENTRY   = 4
ENTRY_SIZE        = 39
ENTRIES_PER_BLOCK = 13
NAME_MAX          = 15

; A file's entry. Byte 0 is storage type x 16 + name length.
ENTRY_TYPE        = $10
ENTRY_KEY         = $11
ENTRY_BLOCKS      = $13
ENTRY_EOF         = $15
ENTRY_CREATED     = $18
ENTRY_VERSION     = $1C
ENTRY_ACCESS      = $1E
ENTRY_AUX         = $1F
ENTRY_MODIFIED    = $21
ENTRY_HEADER      = $25

; A directory's first entry, where it differs from a file's.
HEADER_MARK       = $10         ; subdirectories only
HEADER_ENTRY_SIZE = $1F
HEADER_PER_BLOCK  = $20
HEADER_FILES      = $21
HEADER_BITMAP     = $23         ; the volume directory
HEADER_TOTAL      = $25
HEADER_PARENT     = $23         ; subdirectories: block, entry number from 1, entry size
SUBDIRECTORY_MARK = $75

SEEDLING          = $1
SAPLING           = $2
TREE              = $3
DIRECTORY         = $D
SUBDIRECTORY_HEAD = $E
VOLUME_HEAD       = $F

TYPE_DIRECTORY    = $0F
TYPE_SYSTEM       = $FF

MAY_READ          = %00000001
MAY_WRITE         = %00000010
RESERVED_ACCESS   = %00011000
NEEDS_BACKUP      = %00100000
MAY_RENAME        = %01000000
MAY_DESTROY       = %10000000

BLOCK_STATUS      = 0
BLOCK_READ        = 1
BLOCK_WRITE       = 2

ERR_IO            = $27
ERR_NO_DEVICE     = $28
ERR_PROTECTED     = $2B
ERR_SWITCHED      = $2E
ERR_BAD_PATH      = $40
ERR_TOO_MANY_OPEN = $42
ERR_BAD_REF       = $43
ERR_NO_DIRECTORY  = $44
ERR_NO_VOLUME     = $45
ERR_NO_FILE       = $46
ERR_DUPLICATE     = $47
ERR_DISK_FULL     = $48
ERR_ROOT_FULL     = $49
ERR_STORAGE_TYPE  = $4B
ERR_END_OF_FILE   = $4C
ERR_POSITION      = $4D
ERR_ACCESS        = $4E
ERR_FILE_OPEN     = $50
ERR_BAD_DIRECTORY = $51
ERR_NOT_PRODOS    = $52
ERR_BAD_BUFFER    = $56
ERR_SAME_VOLUME   = $57
ERR_BAD_BITMAP    = $5A
