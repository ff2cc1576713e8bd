; A Disk II ROM has no room to give up, so the start-up code looks at the disk first.

!zone probe

HALF_TRACKS = 80
STEP_DELAY  = 40
.SECTORS    = 16                ; on a track
.TIMEOUT    = A1                ; counts reads of the latch, in 256s
.TRIES      = A1 + 1
.INDEX      = A2                ; slot * 16
.SUM        = A3

; The boot ROM is about to overwrite both of these.
.LOW_NIBBLES  = $0300
.HIGH_NIBBLES = $0800
.LOW_COUNT    = 86

.MARK_1       = $D5
.MARK_2       = $AA
.MARK_ADDRESS = $96
.MARK_DATA    = $AD
.ZERO         = $AA             ; either half of a zero in an address field
.LEAST_NIBBLE = $96

!macro read_nibble {
-       lda DISK_DATA,x
        bpl -
}

; Returns carry set, with the motor off, if drive 1 of the card at CARD cannot boot.
probe_floppy
        lda CARD+1
        asl
        asl
        asl
        asl
        sta .INDEX
        tax
        lda DISK_READ,x
        lda DRIVE_1,x
        lda MOTOR_ON,x
        jsr .find_address_field
        bcc .formatted
        ldy #HALF_TRACKS        ; perhaps the head is between tracks: try track 0
-       tya
        and #3
        asl
        ora .INDEX
        tax
        lda PHASE_ON,x
        lda #STEP_DELAY
        jsr WAIT
        lda PHASE_OFF,x
        dey
        bpl -
        jsr .find_address_field
        bcs .refuse
.formatted
        jsr .check_boot_sector
        bcc .done
.refuse ldx .INDEX
        lda MOTOR_OFF,x
.done   rts

; Returns carry clear if an address field comes within about a second, and then Z set if it
; is the boot sector's. X is .INDEX.
.find_address_field
        lda #0
        sta .TIMEOUT
.search dey
        bne +
        dec .TIMEOUT
        sec
        beq .done
+       lda DISK_DATA,x
        cmp #.MARK_1
        bne .search
        nop                     ; let the latch move on
        +read_nibble
        eor #.MARK_2
        bne .search
        nop
        +read_nibble
        eor #.MARK_ADDRESS
        bne .search
        ldy #6                  ; two nibbles each for volume, track and sector
.number +read_nibble
        cpy #5
        bcs +
        cmp #.ZERO
        bne .found
+       dey
        bne .number
.found  clc
        rts

; Returns carry set if the boot sector asks for more sectors than a track has. Whatever
; cannot be read here is left to the boot ROM.
.check_boot_sector
        ldy #4 * .SECTORS
        sty .TRIES
.sector jsr .find_address_field
        bcs .accept
        beq .gap
        dec .TRIES
        bne .sector
.accept clc
        rts

.gap    dey                     ; the data field must be within 256 nibbles
        beq .accept
        +read_nibble
        cmp #.MARK_1
        bne .gap
        nop
        +read_nibble
        eor #.MARK_2
        bne .accept
        nop
        +read_nibble
        eor #.MARK_DATA
        bne .accept
        ldy #.LOW_COUNT
.low    +read_nibble
        sta .LOW_NIBBLES,y
        dey
        bpl .low                ; one more, which has the first byte's high bits
        iny
.high   +read_nibble
        sta .HIGH_NIBBLES,y
        iny
        bne .high

; Each value is stored EORed with the one before, and the last is a checksum.
        sty .SUM
-       lda .HIGH_NIBBLES,y
        jsr .add_value
        iny
        bne -
        lda .SUM
        pha
        sty .SUM
        ldy #.LOW_COUNT
-       lda .LOW_NIBBLES,y
        jsr .add_value
        dey
        bpl -
        pla
        cmp .SUM
        bne .accept
        cmp #.SECTORS / 4
        bne .decided
        sta .SUM
        lda .LOW_NIBBLES + .LOW_COUNT
        jsr .add_value
        and #3                  ; the first byte's low bits
        cmp #1
.decided
        rts

; EORs the value of nibble A into .SUM, and returns that in A. Keeps Y.
.add_value
        tax
        lda .SUM
        eor .values - .LEAST_NIBBLE,x
        sta .SUM
        rts

; The valid nibbles are numbered in order. One is valid if it has two adjacent ones below
; its top bit, and at most one pair of adjacent zeros.
.values
        !set .count = 0
        !for .n, .LEAST_NIBBLE, $FF {
                !byte .count
                !set .zeros = (.n | (.n >> 1)) XOR $FF
                !if ((.n & (.n >> 1) & $3F) != 0) & ((.zeros & (.zeros - 1)) = 0) {
                        !set .count = .count + 1
                }
        }
        !if .count != 64 { !error "there are 64 valid nibbles" }
