; An ATA drive's registers, as offsets from its data register, and their values.

ATA_DATA     = 0
ATA_ERROR    = 1                ; features, when written
ATA_COUNT    = 2
ATA_LBA0     = 3
ATA_LBA1     = 4
ATA_LBA2     = 5
ATA_SELECT   = 6
ATA_STATUS   = 7                ; the command, when written

ATA_MASTER   = $E0              ; for ATA_SELECT, with block addressing
ATA_SLAVE    = $F0

ATA_READY    = $40              ; in ATA_STATUS, whose bit 7 means busy
ATA_REQUEST  = $08
ATA_FAILED   = $01
ATA_PROTECTED = $40             ; in ATA_ERROR, after a write

ATA_READ     = $20
ATA_WRITE    = $30
ATA_IDENTIFY = $EC
ATA_FEATURE  = $EF
ATA_SIZE_WORD = 60              ; of the reply to ATA_IDENTIFY; two words

; The ProDOS block driver's parameters, commands and errors.
DRIVER_COMMAND = $42
DRIVER_UNIT    = $43            ; drive 2 in bit 7, then the slot
DRIVER_BUFFER  = $44
DRIVER_BLOCK   = $46

DRIVER_STATUS  = 0
DRIVER_READ    = 1
DRIVER_WRITE   = 2
DRIVER_FORMAT  = 3

DRIVER_IO_ERROR  = $27
DRIVER_NO_DEVICE = $28
DRIVER_PROTECTED = $2B
