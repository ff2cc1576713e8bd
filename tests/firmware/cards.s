; The block card's driver and the clock card's read entry.

!source "tests/firmware/boot.inc"

CLOCK_READ = $C108
BUFFER     = $4000
COPY       = $5001
BLOCKS     = 1600

!macro block .command, .buffer, .block {
        +set DRIVER_COMMAND, .command
        +set_word DRIVER_BUFFER, .buffer
        +set_word DRIVER_BLOCK, .block
        jsr driver
}

!macro expect_error .code {
        +expect_carry .code
        +expect_a .code
}

        +block DRIVER_STATUS, 0, 0
        +expect_error 0
        +expect_x <BLOCKS
        +expect_y >BLOCKS

        +set_word BUFFER, $0201
        +set_word BUFFER + 510, $0403
        +set COPY + 512, 5
        +block DRIVER_WRITE, BUFFER, BLOCKS - 1
        +expect_error 0
        +block DRIVER_READ, COPY, BLOCKS - 1
        +expect_error 0
        +expect_word COPY, $0201
        +expect_word COPY + 510, $0403
        +expect COPY + 512, 5

        +block DRIVER_READ, COPY, BLOCKS
        +expect_error DRIVER_IO_ERROR
        +set DRIVER_UNIT, $F0
        +block DRIVER_READ, COPY, 0
        +expect_error DRIVER_NO_DEVICE

        jsr CLOCK_READ
        +expect IN + 2, HI + ','
        +expect IN + 14, HI + ','
        +expect IN + 17, KEY_RETURN
        jmp passed
end
