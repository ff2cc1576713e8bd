; SOS.KERNEL, an SOS-compatible kernel with its drivers built in. A boot block loads this file at
; $1E00; the first part moves the rest to $D000, which then loads SOS.INTERP.

!source "sysfiles/kernel/sos/system.inc"
!source "sysfiles/kernel/disk2/disk2.inc"
!source "sysfiles/kernel/sos/layout.inc"
!source "sysfiles/kernel/fs/state.inc"

* = KERNEL_FILE
        !text "SOS KRNL"
        !word 0                 ; no optional header
        !word install, kernel_image + kernel_end - KERNEL - install
!if * != KERNEL_FILE + KERNEL_HEADER { !error "the header has the wrong length" }

install
        sei
        cld
        lda #ENV_KERNEL | ENV_SCREEN
        sta ENVIRONMENT
        ldx #$FF
        txs
        lda #KERNEL_ZERO_PAGE
        sta ZERO_PAGE_REGISTER
        lda #0
        tax
@clear  sta 0,x
        sta KERNEL_X_BYTES,x
        sta call_address,x
        inx
        bne @clear
        lda #>kernel_image
        sta fs_buf+1
        lda #>KERNEL
        sta fs_ent+1
        ldx #>(kernel_end - KERNEL)
        ldy #0
@page   lda (fs_buf),y
        sta (fs_ent),y
        iny
        bne @page
        inc fs_buf+1
        inc fs_ent+1
        dex
        bne @page
@rest   lda (fs_buf),y          ; no further: the VIAs are in the last page
        sta (fs_ent),y
        cpy #<kernel_end
        iny
        bcc @rest
        jmp start

        !align 255, 0, 0
kernel_image
!pseudopc KERNEL {
        !source "sysfiles/kernel/sos/disks.s"
        !source "sysfiles/kernel/sos/card.s"
        !source "sysfiles/kernel/sos/dispatch.s"
        !source "sysfiles/kernel/sos/parameters.s"
        !source "sysfiles/kernel/sos/files.s"
        !source "sysfiles/kernel/sos/devices.s"
        !source "sysfiles/kernel/sos/segments.s"
        !source "sysfiles/kernel/sos/utilities.s"
        !source "sysfiles/kernel/sos/start.s"
        !source "sysfiles/kernel/fs/fs.s"
        !source "sysfiles/kernel/sos/console.s"
kernel_end
}

!if kernel_end >= KERNEL_LIMIT { !error "the kernel is too long" }
!if FS_VARIABLES_END > CONSOLE_RAM { !error "the variables overlap the console's" }
!if FS_BUFFERS_END > KERNEL_X_BYTES { !error "the buffers overlap the X-bytes" }
