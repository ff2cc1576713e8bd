; The clock card's driver. Reading the year latches the time; all are in BCD.

CLOCK_REGISTERS = $C080         ; + slot x 16
CLOCK_YEAR      = 7             ; from 2000
CLOCK_MONTH     = 1
CLOCK_DAY       = 2
CLOCK_HOUR      = 4
CLOCK_MINUTE    = 5

fs_read_clock = read_clock

; Sets the global date (7 bits of year, 4 of month, 5 of day), minute and hour.
clock_driver
clock_slot = * + 1
        ldx #0
        lda CLOCK_REGISTERS+CLOCK_YEAR,x
        jsr from_bcd
        sta fs_now+1
        lda CLOCK_REGISTERS+CLOCK_DAY,x
        jsr from_bcd
        sta fs_now
        lda CLOCK_REGISTERS+CLOCK_MONTH,x
        jsr from_bcd
        asl
        asl
        asl
        asl
        asl
        rol fs_now+1
        ora fs_now
        sta fs_now
        lda CLOCK_REGISTERS+CLOCK_MINUTE,x
        jsr from_bcd
        sta fs_now+2
        lda CLOCK_REGISTERS+CLOCK_HOUR,x
        jsr from_bcd
        sta fs_now+3
        rts

!source "sysfiles/kernel/bcd.s"
