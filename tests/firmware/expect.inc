; Checks for the firmware's tests. One that fails stops at a BRK, whose address is shown.

!source "roms/inc/keys.inc"

!macro expect_z {
        beq .ok
        brk
.ok
}

!macro expect_carry .set {
        !if .set { bcs .ok } else { bcc .ok }
        brk
.ok
}

!macro expect_a .value {
        cmp #.value
        +expect_z
}

!macro expect_x .value {
        cpx #.value
        +expect_z
}

!macro expect_y .value {
        cpy #.value
        +expect_z
}

; These use A.
!macro expect .address, .value {
        lda .address
        +expect_a .value
}

!macro expect_word .address, .value {
        +expect .address, <.value
        +expect .address + 1, >.value
}

!macro expect_switch .address, .on {
        lda .address
        asl
        +expect_carry .on
}

!macro set .address, .value {
        lda #.value
        sta .address
}

!macro set_word .address, .value {
        +set .address, <.value
        +set .address + 1, >.value
}
