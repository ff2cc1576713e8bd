; PRODOS, a ProDOS 8-compatible kernel. The boot block loads this file at $2000; start.s moves
; the parts that follow it into place and starts the first system program.
;
;   $BF00-$BFFF         the global page
;   $D100-$D3FF bank 2  the program selector, which QUIT runs at $1000
;   $D000-$FFFF bank 1  the kernel: code, then buffers, variables and the block card's loop

!source "sysfiles/kernel/prodos/system.inc"
!source "sysfiles/kernel/disk2/disk2.inc"
!source "sysfiles/kernel/prodos/layout.inc"
!source "sysfiles/kernel/fs/state.inc"

* = SYSTEM_START
!source "sysfiles/kernel/prodos/start.s"
!source "sysfiles/kernel/prodos/probe.s"

selector_image
!pseudopc SELECTOR {
        !source "sysfiles/kernel/prodos/selector.s"
selector_end
}

transfer_image
!pseudopc FS_VARIABLES_END {
        !source "sysfiles/kernel/prodos/card_transfer.s"
transfer_end
}

        !align 255, 0, 0        ; copying is faster within pages
global_image
!pseudopc GLOBAL_PAGE {
        !source "sysfiles/kernel/prodos/global.s"
}

kernel_image
!pseudopc KERNEL {
        !source "sysfiles/kernel/prodos/floppy.s"
        !source "sysfiles/kernel/disk2/seek.s"
        !source "sysfiles/kernel/fs/fs.s"
        !source "sysfiles/kernel/prodos/dispatch.s"
        !source "sysfiles/kernel/prodos/decode.s"
        !source "sysfiles/kernel/prodos/calls.s"
        !source "sysfiles/kernel/prodos/memory.s"
        !source "sysfiles/kernel/prodos/devices.s"
        !source "sysfiles/kernel/prodos/clock.s"
        !source "sysfiles/kernel/prodos/interrupts.s"
kernel_end
}

!if (kernel_image + 256) & 511 { !error "the kernel's second page must start a block" }
!if selector_end > SELECTOR + OUR_SELECTOR_PAGES * 256 { !error "the selector is too long" }
!if kernel_end > KERNEL + KERNEL_PAGES * 256 { !error "the kernel is longer than KERNEL_PAGES" }
!if KERNEL + KERNEL_PAGES * 256 > FS_BUFFER_BASE { !error "the kernel runs into its buffers" }
!if FS_BUFFERS_END > FS_SPARE_BUFFER { !error "the buffers overlap" }
!if transfer_end > RAM_MARK { !error "the card's loop runs into the vectors" }
