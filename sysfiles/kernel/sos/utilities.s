; SOS's utility calls: the fence, the clock and the joysticks.

set_fence
        jsr next_byte
        sta fence
        rts

get_fence
        lda fence
        jmp put_byte

; The clock's registers are in BCD, and chosen by the zero-page register.
CLOCK_DATA      = $C070
CLOCK_SECOND    = 2
CLOCK_MINUTE    = 3
CLOCK_HOUR      = 4
CLOCK_WEEKDAY   = 5
CLOCK_DAY       = 6
CLOCK_MONTH     = 7
; The chip counts no years. As in SOS, the alarm's day holds the low two bits of each digit, and
; its month the high two.
CLOCK_YEAR      = 14
YEAR_BITS       = %00110011
FIRST_OLD_YEAR  = $40           ; 1940

; Out: A = clock register X. Keeps X and Y.
clock_get
        cpx #CLOCK_YEAR
        bne @plain
        inx
        jsr @plain
        dex
        asl
        asl
        ora #YEAR_BITS
        sta year_part
        jsr @plain
        ora #$FF - YEAR_BITS
        and year_part
        rts
@plain  php
        sei
        stx ZERO_PAGE_REGISTER
        lda CLOCK_DATA
; Goes back to the kernel's zero page and pulls the status.
clock_done
        pha
        lda #KERNEL_ZERO_PAGE
        sta ZERO_PAGE_REGISTER
        pla
        plp
        rts

; Stores A in clock register X. Keeps X and Y.
clock_put
        cpx #CLOCK_YEAR
        bne @plain
        pha
        jsr @part
        pla
        lsr
        lsr
        inx
        jsr @part
        dex
        rts
@part   ora #$FF - YEAR_BITS
@plain  php
        sei
        stx ZERO_PAGE_REGISTER
        sta CLOCK_DATA
        jmp clock_done

; The core's hook: see sysfiles/kernel/fs/fs.s.
fs_read_clock
        ldx #CLOCK_YEAR
        jsr @binary
        sta fs_now+1
        ldx #CLOCK_DAY
        jsr @binary
        sta fs_now
        ldx #CLOCK_MONTH
        jsr @binary
        asl
        asl
        asl
        asl
        asl
        rol fs_now+1
        ora fs_now
        sta fs_now
        ldx #CLOCK_MINUTE
        jsr @binary
        sta fs_now+2
        ldx #CLOCK_HOUR
        jsr @binary
        sta fs_now+3
        rts
@binary jsr clock_get
        jmp from_bcd

!source "sysfiles/kernel/bcd.s"

; A time is 18 digits: year (4), month, day, weekday (1), hour, minute, second, milliseconds (3).
; These are its registers, and where the last digit of each goes.
time_registers
        !byte CLOCK_WEEKDAY, CLOCK_YEAR, CLOCK_MONTH, CLOCK_DAY
        !byte CLOCK_HOUR, CLOCK_MINUTE, CLOCK_SECOND
time_digits
        !byte 8, 3, 5, 7, 10, 12, 14
TIME_FIELDS     = * - time_digits
TIME_SIZE       = 18

get_time
        jsr time_parameter
        ldx #TIME_SIZE-1
        lda #'0'
@zero   sta record,x
        dex
        bpl @zero
        inx
@field  stx device              ; the weekday is first, so the day replaces its tens
        ldy time_digits,x
        lda time_registers,x
        tax
        jsr clock_get
        jsr @digits
        ldx device
        inx
        cpx #TIME_FIELDS
        bne @field
        ldx #CLOCK_YEAR
        jsr clock_get
        cmp #FIRST_OLD_YEAR
        lda #$20
        bcc @century
        lda #$19
@century
        ldy #1
        jsr @digits
        jmp store_record
@digits pha                     ; A as two digits, ending at record + Y
        and #$0F
        ora #'0'
        sta record,y
        pla
        lsr
        lsr
        lsr
        lsr
        ora #'0'
        sta record-1,y
        rts

set_time
        jsr time_parameter
        jsr load_record
        ldx #TIME_FIELDS-1
@field  stx device
        ldy time_digits,x
        lda record,y
        and #$0F
        sta scratch
        txa
        beq @put                ; the weekday has no tens
        lda record-1,y
        asl
        asl
        asl
        asl
@put    ora scratch
        ldy time_registers,x
        sty scratch
        ldx scratch
        jsr clock_put
        ldx device
        dex
        bpl @field
        rts

; Takes the next parameter as a pointer to TIME_SIZE bytes.
time_parameter
        lda #TIME_SIZE
        sta length
        jmp next_pointer

; A joystick's axis is a capacitor, charged through the chosen channel and timed as it runs down.
CHANNEL_BIT_0   = $C058         ; + 1 to set
CHANNEL_BIT_2   = $C05A
RAMP_CHARGE     = $C05C
RAMP_START      = $C05D
CHANNEL_BIT_1   = $C05E
BUTTONS         = $C060
RAMP_RUNNING    = $C066
RAMP_LEAST      = 360           ; microseconds; each step of position adds 8
JOYSTICK_PORT_A = 4             ; bits of the mode; the two below ask for Y and X

; Results: two buttons ($FF if down), X, Y.
joystick
        jsr next_byte
        sta search_mode
        cmp #2 * JOYSTICK_PORT_A
        bcc @port
        +fs_fail ERR_JOYSTICK
@port   lsr
        lsr
        sta device              ; 0 for port B, 1 for port A
        tax
        lda @first_buttons,x
        jsr @button
        ldx device
        lda @second_buttons,x
        jsr @button
        lda device
        sec
        rol                     ; channels 1 and 2, or 3 and 4
        sta device
        jsr @axis
        inc device
@axis   lsr search_mode
        bcc @skip
        jsr time_ramp
        sta (list),y
@skip   iny
        rts
@button tax
        lda BUTTONS,x
        and #$80
        beq @state
        lda #$FF
@state  jmp put_byte
@first_buttons
        !byte 2, 1
@second_buttons
        !byte 0, 3

; Out: A = the position on channel `device`. Keeps Y.
time_ramp
        lda device
        sta scratch
        jsr @next_bit
        lda CHANNEL_BIT_0,x
        jsr @next_bit
        lda CHANNEL_BIT_1,x
        jsr @next_bit
        lda CHANNEL_BIT_2,x
        php
        sei
        bit RAMP_CHARGE
        ldx #0
@charge dex
        bne @charge
        lda #<(RAMP_LEAST + 255 * 8)
        sta VIA_D+VIA_TIMER_2
        lda #>(RAMP_LEAST + 255 * 8)
        sta VIA_D+VIA_TIMER_2+1
        bit RAMP_START
@wait   lda VIA_D+VIA_TIMER_2+1
        bmi @full
        bit RAMP_RUNNING
        bmi @wait
        ldx VIA_D+VIA_TIMER_2+1
        lda VIA_D+VIA_TIMER_2
        cpx VIA_D+VIA_TIMER_2+1
        beq @read
        lda #0                  ; it borrowed while being read
@read   stx scratch
        bit scratch
        bmi @full
        ldx #3
@eighth lsr scratch
        ror
        dex
        bne @eighth
        ldx scratch
        beq @position
        lda #$FF
        bne @position
@full   lda #0
@position
        eor #$FF
        plp
        rts
@next_bit
        ldx #0
        lsr scratch
        bcc @clear
        inx
@clear  rts
